//! Both halves of a product, with or without signs.

use super::{
    instruction::Op,
    messages::Operation,
    parts::{Limbs, Sign, TWO_32, one_of},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 4] = [Op::Mul, Op::Mulh, Op::Mulhsu, Op::Mulhu];

cells! {
    /// One product.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// The factors.
        factors: [T; 2],
        /// Their top bits.
        signs: [Sign<T>; 2],
        /// The low half of their product without signs.
        low: Limbs<T>,
        /// The high half.
        high: Limbs<T>,
        /// The inverse of `2^32 - 1 - high`.
        gap_inverse: T,
        /// The outcome.
        result: Limbs<T>,
        /// How often the signs take the high half below zero: 0, 1 or 2.
        borrow: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let ([mul, mulh, mulhsu, _], (active, op)) = (row.flags, one_of(air, row.flags, OPS));
    let ([x, y], result) = (row.factors, row.result.checked(&active, "result"));
    active.receive("operation", Operation { op, x, y, result });

    let (low, high) = (row.low.checked(&active, "low"), row.high.checked(&active, "high"));
    air.equal("product_is_split", x * y, low + high * TWO_32);
    // A small product would also split as itself plus the modulus. No true one has that high half.
    active.equal("split_is_canonical", row.gap_inverse * (TWO_32 - 1 - high), 1u64);

    let x_is_negative = (mulh + mulhsu) * row.signs[0].checked(&active, "x_sign", x);
    let y_is_negative = mulh * row.signs[1].checked(&active, "y_sign", y);
    let half = mul.select(low, high) - x_is_negative * y - y_is_negative * x;
    air.zero("borrow_is_small", row.borrow.outside_of(0..3));
    air.equal("result_is_the_half", result, half + row.borrow * TWO_32);
}
