//! From op bits to flags, which are 1 on the rows of some operations and 0 on all others.

use core::ops::Range;

use septet_core::Opcode;

use super::OpBits;
use crate::circuit::{Builder, Expr};

/// The opcodes with a common prefix, whose flags are products of the bits after it.
///
/// Bits are taken in pairs. Each value of a pair has a factor that is linear in the two bits and
/// their product, so a few helpers make every flag a product of three linear factors.
#[derive(Clone, Copy)]
struct Branch<'a> {
    flag: Expr<'a>,
    start: u64,
    /// How many bits follow the prefix.
    free_bits: usize,
    /// How many of those, from the lowest, are forced to zero and left out of flags.
    unused_bits: usize,
    /// If the prefix ends in the upper bit of a pair: the flag before that bit, and its value.
    half_pair: Option<(Expr<'a>, bool)>,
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
        let branch = |flag, start, free_bits, unused_bits| Branch {
            flag,
            start,
            free_bits,
            unused_bits,
            half_pair: None,
        };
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
        self.halves(branch).into_iter().map(|half| self.cover(half, set)).sum()
    }

    /// The branches in which the next bit is 0 and 1.
    fn halves(&self, branch: Branch<'a>) -> [Branch<'a>; 2] {
        let free_bits = branch.free_bits - 1;
        let bit = self.bit(free_bits);
        let upper = match branch.half_pair {
            None => branch.flag * bit,
            Some((before, true)) => before * self.pair(free_bits),
            Some((before, false)) => before * (bit - self.pair(free_bits)),
        };
        let starts_a_pair = matches!(free_bits, 1 | 3);
        [(false, branch.flag - upper), (true, upper)].map(|(is_set, flag)| Branch {
            flag,
            start: branch.start + (u64::from(is_set) << free_bits),
            free_bits,
            half_pair: starts_a_pair.then_some((branch.flag, is_set)),
            ..branch
        })
    }

    /// The product of a bit and the one above it.
    fn pair(&self, lower: usize) -> Expr<'a> {
        self.bit(lower) * self.bit(lower + 1)
    }

    /// With these as helpers, the flag of each value of the three upper bits is linear.
    fn mark(&self, air: &Builder<'a>) {
        let [low, prefix_100, _, prefix_11] = self.groups();
        let [prefix_00, prefix_01] = self.halves(low);
        for (name, value) in [
            ("bits_0_and_1", self.pair(0)),
            ("bits_2_and_3", self.pair(2)),
            ("prefix_01", prefix_01.flag),
            ("prefix_001", self.halves(prefix_00)[1].flag),
            ("prefix_011", self.halves(prefix_01)[1].flag),
            ("prefix_100", prefix_100.flag),
            ("prefix_111", self.halves(prefix_11)[1].flag),
        ] {
            air.mark(name, 5, value);
        }
    }

    /// Makes exactly one operation's flag 1, and all others 0.
    pub(super) fn constrain(&self, air: &Builder<'a>) {
        let OpBits { bits: [b0, b1, _, _, b4, b5, b6], e0, e1 } = self.op;
        self.mark(air);
        air.binary_each("bit_is_binary", self.op.bits);
        air.equal("e0_marks_prefix_101", e0, b6 * (1 - b5) * b4);
        air.equal("e1_marks_prefix_11", e1, b6 * b5);
        air.zero("prefix_100_is_even", b6 * (1 - b5) * (1 - b4) * b0);
        air.equal_each("prefix_11_ends_in_00", [b0, b1].map(|bit| b6 * b5 * bit), [Expr::ZERO; 2]);

        let assigned = Opcode::ALL.iter().fold(0u128, |set, opcode| set | 1 << opcode.value());
        air.zero("opcode_is_assigned", self.of_values(!assigned));
    }
}
