//! `and`, `or`, `xor` and the signed comparison, on bits.

use core::iter::zip;

use super::{
    instruction::Op,
    messages::Operation,
    parts::{Limbs, TWO_32, one_of},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 4] = [Op::And, Op::Or, Op::Xor, Op::Slt];

cells! {
    /// One operation.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// The bits of the first number, the least significant first.
        x: [T; 32],
        /// Those of the second.
        y: [T; 32],
        /// The outcome.
        result: T,
        /// For a comparison, `x - y` modulo 2^32.
        difference: Limbs<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let ([and, or, xor, slt], (active, op)) = (row.flags, one_of(air, row.flags, OPS));
    air.binary_each("x_bit_is_binary", row.x);
    air.binary_each("y_bit_is_binary", row.y);
    let ([x, y], result) = ([row.x, row.y].map(|bits| Expr::from_digits(bits, 2)), row.result);
    active.receive("operation", Operation { op, x, y, result });

    let both = Expr::from_digits(zip(row.x, row.y).map(|(x, y)| x * y), 2);
    let expected = (and - or - xor * 2) * both + (or + xor) * (x + y);
    air.equal("result_matches_the_bits", (1 - slt) * result, expected);

    let compares = air.when(slt);
    let signed_difference = x - y - (row.x[31] - row.y[31]) * TWO_32;
    compares.binary("verdict_is_binary", result);
    let difference = row.difference.checked(&compares, "difference");
    compares.equal("verdict_is_the_borrow", difference, signed_difference + result * TWO_32);
}
