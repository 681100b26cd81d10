//! The trace of products.

use septet_air::{
    Component,
    components::rv::{
        messages::Operation,
        multiply::{OPS, Row},
    },
};

use super::{Asks, asks::flags};
use crate::{components::limbs::sum_inverse, fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(_: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(
        Component::RvMultiply,
        &asks.operations(&OPS),
        |&Operation { op, x, y, result }, asks| {
            let flags @ [_, mulh, mulhsu, _] = flags(op, OPS);
            let (product, signs) = (x.wrapping_mul(y), [x, y].map(|factor| asks.sign(factor)));
            let excess = (mulh + mulhsu) * signs[0].bit * y + mulh * signs[1].bit * x;
            Row {
                flags,
                factors: [x, y],
                signs,
                low: asks.limbs(product),
                high: asks.limbs(product >> 32),
                gap_inverse: sum_inverse(&[!product >> 32]),
                result: asks.limbs(result),
                borrow: excess.saturating_sub(product >> 32).div_ceil(1 << 32),
            }
        },
    )
}
