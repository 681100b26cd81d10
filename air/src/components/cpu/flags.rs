//! From op bits to flags, which are 1 on the rows of some operations and 0 on all others.

use core::ops::Range;

use septet_core::Opcode;

use super::OpBits;
use crate::circuit::{Builder, Expr};

/// The opcodes with a common prefix, whose flags are products of the bits after it.
#[derive(Clone, Copy)]
struct Branch<'a> {
    flag: Expr<'a>,
    start: u64,
    /// How many bits follow the prefix.
    free_bits: usize,
    /// How many of those, from the lowest, are forced to zero and left out of flags.
    unused_bits: usize,
}

impl Branch<'_> {
    fn values(&self) -> Range<u64> {
        self.start..self.start + (1 << self.free_bits)
    }
}

/// The flags of one row.
#[derive(Clone, Copy)]
pub struct Flags<'a> {
    op: OpBits<Expr<'a>>,
}

impl<'a> Flags<'a> {
    /// The flags that these columns spell.
    pub fn new(op: OpBits<Expr<'a>>) -> Self {
        Self { op }
    }

    /// The opcode as a number.
    pub fn opcode(&self) -> Expr<'a> {
        Expr::from_digits(self.op.bits, 2)
    }

    /// A bit of the opcode.
    pub fn bit(&self, index: usize) -> Expr<'a> {
        self.op.bits[index]
    }

    /// The flag of one operation: of degree 7, 6, 5 or 4, by its group.
    pub fn of(&self, opcode: Opcode) -> Expr<'a> {
        self.any(&[opcode])
    }

    /// The flag of several operations.
    pub fn any(&self, opcodes: &[Opcode]) -> Expr<'a> {
        self.matching(|opcode| opcodes.contains(&opcode))
    }

    /// The flag of the operations that pass `test`. Those that fill a common prefix share one
    /// term, of lower degree.
    pub fn matching(&self, test: impl Fn(Opcode) -> bool) -> Expr<'a> {
        let wanted = Opcode::ALL.iter().filter(|&&opcode| test(opcode));
        self.of_values(wanted.fold(0, |set, opcode| set | 1 << opcode.value()))
    }

    /// The flag of a set of opcodes, given as a bit for each.
    fn of_values(&self, set: u128) -> Expr<'a> {
        self.groups().into_iter().map(|group| self.cover(group, set)).sum()
    }

    fn groups(&self) -> [Branch<'a>; 4] {
        let OpBits { bits: [.., b4, b5, b6], e0, e1 } = self.op;
        let branch =
            |flag, start, free_bits, unused_bits| Branch { flag, start, free_bits, unused_bits };
        [
            branch(1 - b6, 0b000_0000, 6, 0),
            branch(b6 * (1 - b5) * (1 - b4), 0b100_0000, 4, 1),
            branch(e0, 0b101_0000, 4, 0),
            branch(e1, 0b110_0000, 5, 2),
        ]
    }

    fn cover(&self, branch: Branch<'a>, set: u128) -> Expr<'a> {
        let members = || branch.values().step_by(1 << branch.unused_bits).map(|v| set >> v & 1);
        if members().all(|member| member == 1) {
            return branch.flag;
        }
        if members().all(|member| member == 0) {
            return Expr::ZERO;
        }
        let free_bits = branch.free_bits - 1;
        let upper = branch.flag * self.bit(free_bits);
        let halves =
            [(branch.flag - upper, branch.start), (upper, branch.start + (1 << free_bits))];
        let cover = |(flag, start)| self.cover(Branch { flag, start, free_bits, ..branch }, set);
        halves.into_iter().map(cover).sum()
    }

    /// Makes exactly one operation's flag 1, and all others 0.
    pub(super) fn constrain(&self, air: &Builder<'a>) {
        let OpBits { bits: [b0, b1, _, _, b4, b5, b6], e0, e1 } = self.op;
        air.binary_each("bit_is_binary", self.op.bits);
        air.equal("e0_marks_prefix_101", e0, b6 * (1 - b5) * b4);
        air.equal("e1_marks_prefix_11", e1, b6 * b5);
        air.zero("prefix_100_is_even", b6 * (1 - b5) * (1 - b4) * b0);
        air.equal_each("prefix_11_ends_in_00", [b0, b1].map(|bit| b6 * b5 * bit), [Expr::ZERO; 2]);

        let assigned = Opcode::ALL.iter().fold(0u128, |set, opcode| set | 1 << opcode.value());
        air.zero("opcode_is_assigned", self.of_values(!assigned));
    }
}
