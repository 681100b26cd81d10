//! Fills in each component's trace. Those that ask come before those that answer.

pub mod bitwise;
pub mod boundary;
pub mod code;
pub mod cpu;
pub mod frame_pointer;
pub mod fri;
pub mod hperm;
pub mod keccak;
pub mod memory;
pub mod merkle;
pub mod modular;
pub mod permutation;
pub mod range;
pub mod rcomb;
pub mod sha256;
pub mod stream;
pub mod u256;

use septet_air::{
    circuit::Cells,
    components::Component,
    messages::{Bitwise, Delegation, KeccakChi, KeccakTheta, Residue, Sha256Start},
};
use septet_core::Opcode;

use super::{ComponentTrace, Segment, columns::CHUNK_ROWS};

/// Fills a component's trace, unless the segment does not use it, and adds what it asks of others.
pub type Filler = fn(&Segment, &mut Requests) -> Option<ComponentTrace>;

/// Every filler, in an order in which each comes after all that ask something of it.
pub const FILLERS: &[(Component, Filler)] = &[
    (Component::Cpu, cpu::fill),
    (Component::Code, code::fill),
    (Component::HPerm, hperm::fill),
    (Component::Stream, stream::fill),
    (Component::Merkle, merkle::fill),
    (Component::RComb, rcomb::fill),
    (Component::Fri, fri::fill),
    (Component::U256, u256::fill),
    (Component::Sha256, sha256::fill),
    (Component::Sha256Rounds, sha256::fill_rounds),
    (Component::Keccak, keccak::fill),
    (Component::KeccakTheta, keccak::fill_theta),
    (Component::KeccakChi, keccak::fill_chi),
    (Component::Modular, modular::fill),
    (Component::Residue, modular::fill_residues),
    (Component::Bitwise, bitwise::fill),
    (Component::FramePointer, frame_pointer::fill),
    (Component::Memory, memory::fill),
    (Component::Boundary, boundary::fill),
    (Component::Permutation, permutation::fill),
    (Component::Range, range::fill),
];

/// What the components filled so far ask of the rest. Memory accesses are in the [`Segment`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Requests {
    /// The operations that the core delegates, in order.
    pub delegations: Vec<Delegation<u64>>,
    /// Each block that SHA-256 compresses.
    pub sha256: Vec<Sha256Start<u64>>,
    /// Each sheet of each round of Keccak.
    pub thetas: Vec<KeccakTheta<u64>>,
    /// Each plane.
    pub chis: Vec<KeccakChi<u64>>,
    /// Each number that must be below its modulus.
    pub residues: Vec<Residue<u64>>,
    /// Each `and` and `xor` that is looked up.
    pub bitwise: Vec<Bitwise<u64>>,
    /// The frame pointer after each `FMPUPDATE`.
    pub frame_pointers: Vec<u64>,
    /// The input of each permutation that is looked up.
    pub permutations: Vec<[u64; 12]>,
    /// Each value that is looked up as a `Range16`.
    pub ranges: Vec<u16>,
}

impl Requests {
    /// Adds `later` after these.
    pub fn append(&mut self, later: Self) {
        self.delegations.extend(later.delegations);
        self.sha256.extend(later.sha256);
        self.thetas.extend(later.thetas);
        self.chis.extend(later.chis);
        self.residues.extend(later.residues);
        self.bitwise.extend(later.bitwise);
        self.frame_pointers.extend(later.frame_pointers);
        self.permutations.extend(later.permutations);
        self.ranges.extend(later.ranges);
    }
}

impl Segment {
    /// The trace of each component that the segment uses.
    pub fn traces(&self) -> Vec<ComponentTrace> {
        self.traces_with(permutation::scalar_rounds)
    }

    /// The same, with another way to work out the rounds of many permutations.
    pub fn traces_with(&self, rounds: impl permutation::Rounds) -> Vec<ComponentTrace> {
        let mut requests = Requests::default();
        let fill = |&(component, fill): &(Component, Filler)| match component {
            Component::Permutation => permutation::fill_with(&requests, &rounds),
            _ => fill(self, &mut requests),
        };
        FILLERS.iter().filter_map(fill).collect()
    }
}

/// The delegations of these operations, in order.
fn delegated<'a>(all: &'a [Delegation<u64>], opcodes: &[Opcode]) -> Vec<&'a Delegation<u64>> {
    let is_wanted = |value| opcodes.iter().any(|opcode| opcode.value() == value);
    all.iter().filter(|delegation| is_wanted(delegation.opcode)).collect()
}

/// The calls of the accelerator function with this id, in order.
fn accelerated(all: &[Delegation<u64>], id: u64) -> impl Iterator<Item = &Delegation<u64>> {
    delegated(all, &[Opcode::Accel]).into_iter().filter(move |call| call.function == id)
}

/// A trace with `N` rows for each item and then one of zeros, unless there are no items.
fn rows_for_each<T: Sync, R: Cells<Cell = u64>, const N: usize>(
    component: Component,
    items: &[T],
    rows: impl Fn(&T) -> [R; N] + Sync,
) -> Option<ComponentTrace> {
    const { assert!(CHUNK_ROWS.is_multiple_of(N)) };
    items.first()?;
    let (trace, _) = ComponentTrace::from_chunks(component, N * items.len() + 1, |range| {
        let all = items[range.start / N..].iter().flat_map(&rows).chain([R::zeroed()]);
        (all.take(range.len()).collect(), ())
    });
    Some(trace)
}

/// A trace with a row for each item and then `idle`, unless there are no items.
fn row_for_each<T: Sync, R: Cells<Cell = u64> + Sync>(
    component: Component,
    items: &[T],
    idle: R,
    row: impl Fn(&T) -> R + Sync,
) -> Option<ComponentTrace> {
    items.first()?;
    let row = |index: usize| items.get(index).map_or(idle, &row);
    Some(ComponentTrace::from_fn(component, items.len() + 1, row))
}
