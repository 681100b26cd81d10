//! Vouches that a number is below a modulus, and that both are in 16-bit limbs.
//!
//! A result is usually an operand later, and one row answers for all its uses.

use super::limbs::{less_than, range_check};
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
};

/// The 16-bit limbs of a number.
pub const LIMBS: usize = 24;

kinds! {
    Fact Residue = 19,
}

cells! {
    /// Two numbers are in limbs below 2^16, and the value is below the modulus.
    pub struct Residue<T> {
        /// The larger.
        modulus: [T; LIMBS],
        /// The smaller.
        value: [T; LIMBS],
    }

    /// One number.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// What the row vouches for.
        residue: Residue<T>,
        /// `modulus - value - 1`.
        slack: [T; LIMBS],
        /// The carries when that is added back.
        carries: [T; LIMBS / 2 - 1],
        /// How often it is looked up.
        uses: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { is_active, residue, slack, carries, uses } = air.columns::<Row<Expr>>().now;
    let Residue { modulus, value } = residue;
    air.binary("activity_is_binary", is_active);

    let active = air.when(is_active);
    range_check(&active, "modulus", &modulus);
    range_check(&active, "value", &value);
    let extended = [modulus.as_slice(), &[Expr::ZERO]].concat();
    less_than(&active, [&value, &extended], &slack, &carries);
    active.offer("residue", uses, residue);
}
