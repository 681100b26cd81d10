//! What the RISC-V components ask of others while their traces are filled in.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        adapter,
        instruction::Op,
        messages::{Operation, Task},
        parts::{Bytes, Limbs, Sign},
    },
    messages::MemoryAccess,
};

use crate::{
    fill::{ComponentTrace, Requests},
    segment::Access,
};

/// What the components filled so far ask of the rest. Accesses to words are in the segment.
#[derive(Clone, Debug, Default)]
pub struct Asks {
    /// Each operation.
    pub operations: Vec<Operation<u64>>,
    /// Each task of the core but those on whole words.
    pub tasks: Vec<Task<u64>>,
    /// The chain and the block of each compression.
    pub compressions: Vec<[u64; 12]>,
    /// Range checks, and calls of accelerators.
    pub shared: Requests,
    /// What those calls read.
    pub lent: Vec<Access>,
}

impl Asks {
    /// Adds `later` after these.
    pub(super) fn append(&mut self, later: Self) {
        self.operations.extend(later.operations);
        self.tasks.extend(later.tasks);
        self.compressions.extend(later.compressions);
        self.shared.append(later.shared);
        self.lent.extend(later.lent);
    }

    /// The operations with these ops.
    pub(super) fn operations(&self, ops: &[Op]) -> Vec<Operation<u64>> {
        self.operations.iter().filter(|each| is_among(each.op, ops)).copied().collect()
    }

    /// The tasks with these ops.
    pub(super) fn tasks(&self, ops: &[Op]) -> Vec<Task<u64>> {
        self.tasks.iter().filter(|each| is_among(each.op, ops)).copied().collect()
    }

    /// A trace with a row for each item and then one of zeros, unless there are no items.
    pub(super) fn rows<T: Sync, R: Cells<Cell = u64>>(
        &mut self,
        component: Component,
        items: &[T],
        row: impl Fn(&T, &mut Self) -> R + Sync,
    ) -> Option<ComponentTrace> {
        let (trace, asked) = ComponentTrace::from_items(component, items, row)?;
        asked.into_iter().for_each(|asks| self.append(asks));
        Some(trace)
    }

    /// The low 16 bits of `value`, which a row looks up.
    #[inline]
    pub(super) fn limb(&mut self, value: u64) -> u64 {
        self.shared.ranges.push(value as u16);
        value & 0xffff
    }

    /// The low 32 bits.
    #[inline]
    pub(super) fn limbs(&mut self, value: u64) -> Limbs<u64> {
        Limbs { lower: self.limb(value), upper: self.limb(value >> 16) }
    }

    /// The low 16 bits, as bytes.
    #[inline]
    pub(super) fn bytes(&mut self, value: u64) -> Bytes<u64> {
        let low = self.limb(value << 8) >> 8;
        let both = self.limb(value);
        Bytes { low, high: self.limb(both >> 8) }
    }

    /// The top of 32 bits.
    #[inline]
    pub(super) fn sign(&mut self, value: u64) -> Sign<u64> {
        Sign { bit: value >> 31 & 1, upper: self.limbs(value << 1).upper }
    }

    /// Calls an accelerator, whose memory holds `cells`.
    pub(super) fn call(
        &mut self,
        function: u64,
        time: u64,
        [before, after]: [&[u64]; 2],
        cells: &[u64],
    ) {
        self.shared.delegations.push(adapter::call(function, time, before, after));
        self.lend(adapter::accesses(time, false, cells));
    }

    /// Lets an accelerator make these reads.
    pub(super) fn lend(&mut self, reads: impl Iterator<Item = MemoryAccess<u64>>) {
        let read =
            |message: MemoryAccess<u64>| Access { message, old_time: 0, old_word: message.word };
        self.lent.extend(reads.map(read));
    }
}

pub(super) fn is_among(op: u64, ops: &[Op]) -> bool {
    ops.iter().any(|each| each.number() == op)
}

/// A flag for each of `ops`.
pub(super) fn flags<const N: usize>(op: u64, ops: [Op; N]) -> [u64; N] {
    ops.map(|each| (each.number() == op).into())
}

/// The low bits of `value`, the least significant first.
pub(super) fn bits<const N: usize>(value: u64) -> [u64; N] {
    std::array::from_fn(|bit| value >> bit & 1)
}
