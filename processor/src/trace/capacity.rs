//! How much a segment may hold, so that the memory to prove it follows from one number.

use septet_air::{
    Component,
    components::{keccak, merkle, sha256::rounds},
};
use septet_core::{
    Opcode, Operation,
    accelerator::{KECCAK, ModularFunction, SHA256},
};

use crate::Window;

/// The cells that the other components may have together, for each row of the core.
const SIDE_CELLS_PER_ROW: usize = 70;

/// The rows of a call of Keccak, but for its memory accesses.
const KECCAK_ROWS: [(Component, usize); 4] = [
    (Component::Keccak, keccak::PERIOD),
    (Component::KeccakTheta, 5 * keccak::ROUNDS),
    (Component::KeccakChi, 5 * keccak::ROUNDS),
    (Component::Bitwise, 12 * keccak::ROUNDS),
];

/// More than the cells that one cycle adds to all components. A call of Keccak comes nearest.
const CELLS_PER_CYCLE: usize = 1 << 16;

/// The most rows that one cycle adds to a component.
fn rows_per_cycle(component: Component) -> usize {
    let in_keccak = KECCAK_ROWS.iter().find(|&&(each, _)| each == component);
    match component {
        Component::Merkle => merkle::MAX_DEPTH as usize,
        Component::Permutation => 2 * merkle::MAX_DEPTH as usize,
        Component::Memory => 2 * keccak::WORDS,
        Component::Sha256Rounds => rounds::ROUNDS,
        Component::Residue => 3,
        _ => in_keccak.map_or(1, |&(_, rows)| rows),
    }
}

/// The size of a segment, as the most rows of its core. A wider component gets fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Capacity {
    height: usize,
}

impl Capacity {
    /// The largest: 2^20 rows.
    pub const FULL: Self = Self { height: 1 << 20 };

    /// That of 2^`log_height` rows, if it is no larger than [`Self::FULL`].
    pub fn of(log_height: u8) -> Option<Self> {
        let height = 1usize.checked_shl(log_height.into())?;
        (2..=Self::FULL.height).contains(&height).then_some(Self { height })
    }

    /// The most rows of the core.
    pub fn height(self) -> usize {
        self.height
    }

    /// The most rows of a table with `width` main columns: a power of two.
    pub fn rows(self, width: usize) -> usize {
        // The words that the prover holds for each row.
        let words = |width: usize| 5 * width / 2 + 40;
        let rows = self.height * words(Component::Cpu.width()) / words(width);
        1 << rows.clamp(2, self.height).ilog2()
    }
}

/// The rows that a segment has so far, without the idle ones.
#[derive(Clone, Debug)]
pub(super) struct Load([usize; 1 << u8::BITS]);

impl Default for Load {
    fn default() -> Self {
        Self([0; 1 << u8::BITS])
    }
}

impl Load {
    #[inline]
    pub fn add(&mut self, component: Component, rows: usize) {
        self.0[usize::from(component.id())] += rows;
    }

    /// Adds the rows of a cycle that starts on `stack`, but for its memory accesses. Equal facts
    /// may share a row, so this is an upper bound.
    #[inline]
    pub fn add_cycle(&mut self, operation: Operation, stack: &Window) {
        self.add(Component::Cpu, 1);
        let depth = stack[merkle::DEPTH].min(merkle::MAX_DEPTH) as usize;
        let (component, rows, permutations) = match operation.opcode() {
            Opcode::U32And | Opcode::U32Xor => (Component::Bitwise, 1, 0),
            Opcode::FmpUpdate => (Component::FramePointer, 1, 0),
            Opcode::HPerm => (Component::HPerm, 1, 1),
            Opcode::MStream | Opcode::Pipe => (Component::Stream, 1, 0),
            Opcode::MpVerify => (Component::Merkle, depth, depth),
            Opcode::MrUpdate => (Component::Merkle, depth, 2 * depth),
            Opcode::RCombBase => (Component::RComb, 1, 0),
            Opcode::FriE2F4 => (Component::Fri, 1, 0),
            Opcode::Accel => return self.add_call(operation.operand()),
            _ => return,
        };
        self.add(component, rows);
        self.add(Component::Permutation, permutations);
    }

    fn add_call(&mut self, id: u64) {
        let rows: &[_] = match (id, ModularFunction::from_id(id)) {
            (SHA256, _) => &[(Component::Sha256, 1), (Component::Sha256Rounds, rounds::ROUNDS)],
            (KECCAK, _) => &KECCAK_ROWS,
            (_, Some(_)) => &[(Component::Modular, 1), (Component::Residue, 3)],
            _ => &[(Component::U256, 1)],
        };
        rows.iter().for_each(|&(component, rows)| self.add(component, rows));
    }

    /// How many more rows of `component` fit, if each comes with `cells` cells in all.
    pub fn room(&self, capacity: Capacity, component: Component, cells: usize) -> usize {
        self.free_rows(capacity, component).min(self.free_cells(capacity) / cells)
    }

    /// How many more cycles surely fit, whatever they do.
    pub fn safe_cycles(&self, capacity: Capacity) -> usize {
        let cycles = |&each: &Component| self.free_rows(capacity, each) / rows_per_cycle(each);
        let by_cells = self.free_cells(capacity) / CELLS_PER_CYCLE;
        Component::ALL.iter().map(cycles).fold(by_cells, usize::min)
    }

    fn rows(&self, component: Component) -> usize {
        self.0[usize::from(component.id())]
    }

    fn free_rows(&self, capacity: Capacity, component: Component) -> usize {
        capacity.rows(component.width()).saturating_sub(self.rows(component) + 1)
    }

    fn free_cells(&self, capacity: Capacity) -> usize {
        let others = Component::ALL.iter().filter(|&&component| component != Component::Cpu);
        let cells: usize = others.map(|&component| self.rows(component) * component.width()).sum();
        (capacity.height * SIDE_CELLS_PER_ROW).saturating_sub(cells)
    }
}
