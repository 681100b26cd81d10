//! Quotients and remainders. Magnitudes are divided, and signs are put on afterwards.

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
pub const OPS: [Op; 4] = [Op::Div, Op::Divu, Op::Rem, Op::Remu];

cells! {
    /// One division.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// The dividend and the divisor.
        operands: [T; 2],
        /// Their top bits.
        signs: [Sign<T>; 2],
        /// The inverse of the divisor, if it has one.
        inverse: T,
        /// 1 if it has none.
        is_by_zero: T,
        /// The quotient of the magnitudes.
        quotient: Limbs<T>,
        /// Their remainder.
        remainder: Limbs<T>,
        /// How much more the remainder could be.
        slack: Limbs<T>,
        /// The outcome.
        result: Limbs<T>,
        /// 1 if that stands for a negative number.
        is_negative: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let ([div, divu, rem, _], (active, op)) = (row.flags, one_of(air, row.flags, OPS));
    let ([x, y], result) = (row.operands, row.result.checked(&active, "result"));
    active.receive("operation", Operation { op, x, y, result });

    let x_is_negative = (div + rem) * row.signs[0].checked(&active, "x_sign", x);
    let y_is_negative = (div + rem) * row.signs[1].checked(&active, "y_sign", y);
    let dividend = x_is_negative.select(TWO_32 - x, x);
    let divisor = y_is_negative.select(TWO_32 - y, y);
    active.equal("zero_is_noticed", row.is_by_zero, 1 - row.inverse * y);
    air.zero("only_zero_is_zero", row.is_by_zero * y);

    // The remainder is below the divisor, so this stays below the modulus.
    let quotient = row.quotient.checked(&active, "quotient");
    let remainder = row.remainder.checked(&active, "remainder");
    air.equal("division_holds", dividend, quotient * divisor + remainder);
    let bound = remainder + 1 + row.slack.checked(&active, "slack");
    active.equal("remainder_is_below_the_divisor", bound, divisor + row.is_by_zero * TWO_32);

    let signed_quotient = x_is_negative.xor(y_is_negative).select(-quotient, quotient);
    let signed_quotient = row.is_by_zero.select(-Expr::ONE, signed_quotient);
    let signed = (div + divu).select(signed_quotient, x_is_negative.select(-remainder, remainder));
    air.binary("negativity_is_binary", row.is_negative);
    air.equal("result_has_its_sign", result, signed + row.is_negative * TWO_32);
}
