//! How operations are packed into field elements.
//!
//! A *group* is a number in base 128: up to nine opcodes from the lowest digit up, then a
//! [`Terminator`] as the leading digit. So a group spells its own length, and a prover cannot pad
//! it with `NOOP`s. A *batch* is eight slots: each group, followed by its immediates.

use alloc::vec::Vec;

use crate::Operation;

/// The slots in a batch: the rate of RPO.
pub const BATCH_SLOTS: usize = 8;
/// The most operations in a group. Only `More` fits above nine of them in a field element.
pub const GROUP_OPS: usize = 9;
/// The base in which a group is written.
pub const GROUP_BASE: u64 = 128;

/// What is left of a group when its operations have run. It says which operation may come next.
///
/// The decoder keeps the same register between spans, so some of these never occur in code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminator {
    /// The next group of this batch.
    More = 1,
    /// An operation that opens a block.
    Open = 2,
    /// `RESPAN`.
    Respan = 3,
    /// An `END` that does nothing else.
    Close = 4,
    /// `REPEAT`, or an `END` that pops the loop's condition.
    LoopTail = 5,
    /// An `END` that leaves a context.
    Return = 6,
    /// Nothing: the program has ended.
    Exit = 8,
}

/// Eight slots of a span, which one permutation absorbs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Batch {
    /// Groups and immediates, as canonical values. Only a span's last batch has unused slots.
    pub slots: [u64; BATCH_SLOTS],
    /// The index in the span after this batch's last operation.
    pub end: usize,
}

/// Packs a span's operations into at least one batch.
pub(super) fn pack(operations: &[Operation]) -> Vec<Batch> {
    let mut batches = Vec::new();
    let mut packer = Packer::new();
    for (index, &operation) in operations.iter().enumerate() {
        if !packer.has_room_for(operation) {
            // The decoder finds the next batch right after the last slot, so fill that.
            if packer.used < BATCH_SLOTS {
                packer.next_group();
            }
            batches.push(packer.finish(Terminator::Respan, index));
            packer = Packer::new();
        }
        packer.push(operation);
    }
    batches.push(packer.finish(Terminator::Close, operations.len()));
    batches
}

struct Packer {
    slots: [u64; BATCH_SLOTS],
    used: usize,
    group_slot: usize,
    group_len: usize,
}

impl Packer {
    fn new() -> Self {
        Self { slots: [0; BATCH_SLOTS], used: 1, group_slot: 0, group_len: 0 }
    }

    fn has_room_for(&self, operation: Operation) -> bool {
        let immediate = usize::from(operation.opcode().has_immediate());
        let next_group = usize::from(self.group_len + 1 == GROUP_OPS);
        self.used + immediate + next_group <= BATCH_SLOTS
    }

    fn push(&mut self, operation: Operation) {
        self.push_digit(operation.opcode().value());
        if operation.opcode().has_immediate() {
            self.slots[self.used] = operation.operand();
            self.used += 1;
        }
        if self.group_len == GROUP_OPS {
            self.next_group();
        }
    }

    fn push_digit(&mut self, digit: u64) {
        self.slots[self.group_slot] += digit * GROUP_BASE.pow(self.group_len as u32);
        self.group_len += 1;
    }

    fn next_group(&mut self) {
        self.push_digit(Terminator::More as u64);
        (self.group_slot, self.group_len) = (self.used, 0);
        self.used += 1;
    }

    fn finish(mut self, terminator: Terminator, end: usize) -> Batch {
        self.push_digit(terminator as u64);
        Batch { slots: self.slots, end }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;
    use crate::{Felt, MODULUS, Opcode};

    /// Reads batches as the decoder does.
    fn unpack(batches: &[Batch]) -> Vec<Operation> {
        let mut operations = Vec::new();
        for (index, batch) in batches.iter().enumerate() {
            let mut slots = batch.slots.into_iter();
            let mut group = Terminator::More as u64;
            while group == Terminator::More as u64 {
                group = slots.next().unwrap();
                assert!(group < MODULUS);
                while group >= GROUP_BASE {
                    operations.push(match Opcode::from_value(group % GROUP_BASE).unwrap() {
                        Opcode::Push => Operation::push(Felt::new(slots.next().unwrap())),
                        opcode => opcode.into(),
                    });
                    group /= GROUP_BASE;
                }
            }
            assert_eq!(batch.end, operations.len());
            if index + 1 == batches.len() {
                assert_eq!(group, Terminator::Close as u64);
            } else {
                assert_eq!((group, slots.next()), (Terminator::Respan as u64, None));
            }
        }
        operations
    }

    #[test]
    fn pushes_unpack_from_every_position() {
        for length in 0..160 {
            for stride in 1..80 {
                let operation = |i: u64| match i % stride + 1 == stride {
                    true => Operation::push(Felt::new(i)),
                    false => Opcode::Noop.into(),
                };
                let operations: Vec<_> = (0..length).map(operation).collect();
                assert_eq!(unpack(&pack(&operations)), operations);
            }
        }
    }

    #[test]
    fn a_trailing_noop_changes_the_batch() {
        let noops = |count| pack(&vec![Opcode::Noop.into(); count])[0].slots;
        assert_ne!(noops(1), noops(2));
    }
}
