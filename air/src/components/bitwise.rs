//! `and` and `xor` of 32-bit numbers, one row an operation.
//!
//! Operands are written in base 4.

use super::digits::{self, bits};
use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::Bitwise,
};

/// The base-4 digits of an operand.
pub const DIGITS: usize = 16;

cells! {
    /// One operation. A row of zeros is a true one, so no rule needs to spare idle rows.
    pub struct Row<T> {
        /// See [`Bitwise::is_xor`]. Whoever looks the row up makes sure that it is a bit.
        is_xor: T,
        /// One operand, the least significant digit first.
        left: [T; DIGITS],
        /// The other.
        right: [T; DIGITS],
        /// The outcome.
        result: T,
        /// How often it is looked up.
        uses: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { is_xor, left, right, result, uses } = air.columns::<Row<Expr>>().now;
    digits::check(air, "left", &left);
    digits::check(air, "right", &right);

    let and = Expr::from_digits(left.into_iter().zip(right).map(|(a, b)| digit_and(a, b)), 4);
    let [left, right] = [left, right].map(|digits| Expr::from_digits(digits, 4));
    let xor = left + right - and * 2;
    air.equal("result_matches_the_digits", result, is_xor.select(xor, and));
    air.offer("operation", uses, Bitwise { is_xor, left, right, result });
}

fn digit_and<'a>(left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
    let ([left_low, left_high], [right_low, right_high]) = (bits(&[left]), bits(&[right]));
    let high = left_high * right_high;
    left_low * right_low + high + high
}
