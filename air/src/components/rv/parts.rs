//! Groups of columns that several components have.

use alloc::format;
use core::iter::zip;

use super::{
    instruction::Op,
    messages::{Cell, Task},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::Range16,
};

/// One more than the largest byte.
pub const TWO_8: u64 = 1 << 8;
/// One more than the largest limb.
pub const TWO_16: u64 = 1 << 16;
/// One more than the largest word.
pub const TWO_32: u64 = 1 << 32;

cells! {
    /// A number below 2^32.
    pub struct Limbs<T> {
        /// Its low 16 bits.
        lower: T,
        /// The others.
        upper: T,
    }

    /// A number below 2^16.
    pub struct Bytes<T> {
        /// Its low eight bits.
        low: T,
        /// The others.
        high: T,
    }

    /// The top bit of a number below 2^32.
    pub struct Sign<T> {
        /// The bit.
        bit: T,
        /// The upper limb of twice the other bits.
        upper: T,
    }
}

/// Requires that `value` is below 2^16.
pub(super) fn limb<'a>(air: &Builder<'a>, name: &str, value: Expr<'a>) -> Expr<'a> {
    air.look_up(name, Range16 { value });
    value
}

impl<'a> Limbs<Expr<'a>> {
    /// Checks the limbs, and returns the number.
    pub(super) fn checked(self, air: &Builder<'a>, name: &str) -> Expr<'a> {
        let air = air.scope(name);
        limb(&air, "lower", self.lower) + limb(&air, "upper", self.upper) * TWO_16
    }
}

impl<'a> Bytes<Expr<'a>> {
    /// Checks the bytes, and returns the number.
    pub(super) fn checked(self, air: &Builder<'a>, name: &str) -> Expr<'a> {
        let air = air.scope(name);
        // The other two make `low` an integer, so this one keeps it below 2^8.
        limb(&air, "low", self.low * TWO_8);
        limb(&air, "both", self.low + limb(&air, "high", self.high) * TWO_8)
    }
}

impl<'a> Sign<Expr<'a>> {
    /// Checks that it is the sign of `value`, and returns it.
    pub(super) fn checked(self, air: &Builder<'a>, name: &str, value: Expr<'a>) -> Expr<'a> {
        air.binary(&format!("{name}_is_binary"), self.bit);
        // With the wrong bit this is negative, or 2^32 or more.
        let rest = value * 2 - self.bit * TWO_32;
        Limbs { lower: rest - self.upper * TWO_16, upper: self.upper }.checked(air, name);
        self.bit
    }
}

/// Makes at most one of `flags` 1, and the others 0. Returns a builder for the rows that have one,
/// and the number of the op that it stands for.
pub(super) fn one_of<'a, const N: usize>(
    air: &Builder<'a>,
    flags: [Expr<'a>; N],
    ops: [Op; N],
) -> (Builder<'a>, Expr<'a>) {
    let is_active = flags.into_iter().sum();
    air.binary_each("flag_is_binary", flags);
    air.binary("at_most_one_flag_is_set", is_active);
    (air.when(is_active), zip(flags, ops).map(|(flag, op)| flag * op.number()).sum())
}

/// Replaces the cell that held `old` by `new`, which comes more than `gap` later.
///
/// Times and gaps are far below the modulus, so the old time is the smaller one as an integer.
pub(super) fn access<'a>(air: &Builder<'a>, old: Expr<'a>, gap: Expr<'a>, new: Cell<Expr<'a>>) {
    air.receive("old_cell", Cell { time: new.time - 1 - gap, value: old, ..new });
    air.send("new_cell", new);
}

/// Loads or stores the words from `pointer` on, all at one time.
pub(super) fn transfer<'a>(
    air: &Builder<'a>,
    name: &str,
    (op, time): (Op, Expr<'a>),
    pointer: Expr<'a>,
    words: &[Expr<'a>],
) {
    for (index, &value) in zip(0u64.., words) {
        let (op, address) = (op.number().into(), pointer + 4 * index);
        air.send(
            &format!("{name}[{index}]"),
            Task { op, time, address, operand: Expr::ZERO, value },
        );
    }
}
