//! The trace of quotients and remainders.

use septet_air::{
    Component,
    components::rv::{
        divide::{OPS, Row},
        messages::Operation,
    },
};

use super::{Asks, asks::flags};
use crate::{components::limbs::sum_inverse, fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(_: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(
        Component::RvDivide,
        &asks.operations(&OPS),
        |&Operation { op, x, y, result }, asks| {
            let flags @ [div, divu, rem, _] = flags(op, OPS);
            let signs = [x, y].map(|operand| asks.sign(operand));
            let [x_is_negative, y_is_negative] = signs.map(|sign| (div + rem) * sign.bit == 1);
            let magnitude = |value: u64, is_negative| {
                u64::from(if is_negative { (value as u32).wrapping_neg() } else { value as u32 })
            };
            let (dividend, divisor) = (magnitude(x, x_is_negative), magnitude(y, y_is_negative));
            let quotient = dividend.checked_div(divisor).unwrap_or(0);
            let remainder = dividend - quotient * divisor;
            let is_negative = match div + divu {
                0 => x_is_negative && remainder > 0,
                _ => y == 0 || (x_is_negative != y_is_negative && quotient > 0),
            };
            Row {
                flags,
                operands: [x, y],
                signs,
                inverse: sum_inverse(&[y]),
                is_by_zero: (y == 0).into(),
                quotient: asks.limbs(quotient),
                remainder: asks.limbs(remainder),
                slack: asks.limbs(divisor.wrapping_sub(remainder + 1)),
                result: asks.limbs(result),
                is_negative: is_negative.into(),
            }
        },
    )
}
