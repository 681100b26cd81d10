//! Decoded instructions, and the element in which the program's tree holds each.

use super::{
    layout::EXIT,
    messages::{Instruction, Kind},
};
use crate::circuit::Cells;

macro_rules! ops {
    ($($name:ident = $number:literal,)*) => {
        /// What the core leaves to other components. Program hashes depend on the numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "they are named after their instructions")]
        pub enum Op {
            $($name = $number,)*
        }

        impl Op {
            /// The one with this number.
            pub fn from_number(number: u64) -> Option<Self> {
                match number {
                    $($number => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

ops! {
    And = 1, Or = 2, Xor = 3, Slt = 4,
    Sll = 5, Srl = 6, Sra = 7,
    Mul = 8, Mulh = 9, Mulhsu = 10, Mulhu = 11,
    Div = 12, Divu = 13, Rem = 14, Remu = 15,
    Lw = 16, Sw = 17, Reveal = 18,
    Lb = 19, Lbu = 20, Lh = 21, Lhu = 22, Sb = 23, Sh = 24,
    Hint = 25, Xorin = 26, Keccak = 27, Sha256 = 28, Sha512 = 29,
    Add256 = 32, Sub256 = 33, Xor256 = 34, Or256 = 35, And256 = 36, Sll256 = 37,
    Srl256 = 38, Sra256 = 39, Slt256 = 40, Sltu256 = 41, Mul256 = 42, Eq256 = 43,
    // The first of 256: sixteen for each index of a modulus.
    Algebra = 256,
}

impl Op {
    /// What messages call it.
    pub const fn number(self) -> u64 {
        self as u64
    }
}

/// The bits of each field of a packed instruction, from the lowest.
pub const FIELD_BITS: [u32; 8] = [
    32, // The immediate, or the target of a branch.
    1,  // Whether that target is the exit.
    5, 5, 6, // The registers.
    9, // The op.
    2, // The results on which it branches.
    4, // The position of its kind's flag, from 1. So no instruction packs to 0.
];

impl Instruction<u64> {
    /// Its element, which is below the modulus since its top field is at most 8. A branch has no immediate.
    pub fn pack(&self) -> u64 {
        let (constant, [x, y, result]) = (self.immediate + self.target, self.registers);
        let mut kind = (0, 0);
        self.kind.write(&mut |flag| kind = (kind.0 + 1, kind.1 + flag * (kind.0 + 1)));
        let branches = self.branches_on[0] + 2 * self.branches_on[1];
        let fields = [constant % EXIT, constant / EXIT, x, y, result, self.op, branches, kind.1];
        fields.into_iter().zip(FIELD_BITS).rfold(0, |high, (field, bits)| high << bits | field)
    }

    /// The inverse of [`Self::pack`].
    #[inline]
    pub fn unpack(pc: u64, mut packed: u64) -> Self {
        let [constant, exits, x, y, result, op, branches, kind] = FIELD_BITS.map(|bits| {
            let field = packed % (1 << bits);
            packed >>= bits;
            field
        });
        let target = if branches == 0 { 0 } else { constant + exits * EXIT };
        Self {
            pc,
            kind: Kind::from_cells((1..).map(|position| u64::from(position == kind))),
            op,
            registers: [x, y, result],
            immediate: if branches == 0 { constant } else { 0 },
            branches_on: [branches % 2, branches / 2],
            target,
        }
    }
}
