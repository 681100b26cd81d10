//! Shifts, as products with a power of two.
//!
//! `x * 2^n` has 63 bits. Its low 32 are `x << n`, and its high 32 are `x >> (31 - n)`.

use core::iter::zip;

use super::{
    instruction::Op,
    messages::Operation,
    parts::{Limbs, Sign, TWO_32, limb, one_of},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 3] = [Op::Sll, Op::Srl, Op::Sra];

cells! {
    /// One shift.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// The number that is shifted.
        x: T,
        /// Its sign, if the shift is arithmetic.
        sign: Sign<T>,
        /// The second operand.
        y: T,
        /// The bits of `n`, the least significant first.
        exponent: [T; 5],
        /// What `y` has above its five low bits.
        ignored: Limbs<T>,
        /// `2^n`.
        power: T,
        /// The 32 bits of the product that stay.
        kept: Limbs<T>,
        /// The other 31.
        lost: Limbs<T>,
        /// The outcome.
        result: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let Row { x, y, exponent, power, result, .. } = row;
    let ([sll, _, sra], (active, op)) = (row.flags, one_of(air, row.flags, OPS));
    active.receive("operation", Operation { op, x, y, result });

    air.binary_each("exponent_bit_is_binary", exponent);
    let n = Expr::from_digits(exponent, 2);
    let ignored = row.ignored.checked(&active, "ignored");
    active.equal("amount_is_the_low_bits", y, sll.select(n, 31 - n) + ignored * 32);
    let factors = zip(exponent, 0..).map(|(bit, i)| bit.select(1u64 << (1 << i), 1u64));
    active.equal("power_has_the_exponent", power, factors.product::<Expr>());

    // Both sides are below 2^63, so the product splits in one way only.
    let (kept, lost) = (row.kept.checked(&active, "kept"), row.lost.checked(&active, "lost"));
    limb(&active, "lost_has_31_bits", row.lost.upper * 2);
    let split = sll.select(kept + lost * TWO_32, lost + kept * (TWO_32 / 2));
    air.equal("product_is_split", x * power, split);

    let sign = row.sign.checked(&air.when(sra), "sign", x);
    air.equal("result_is_what_stays", result, kept + sra * sign * (TWO_32 - power * 2));
}
