//! The trace of shifts.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        messages::Operation,
        parts::Sign,
        shift::{OPS, Row},
    },
};

use super::{
    Asks,
    asks::{bits, flags},
};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(_: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(
        Component::RvShift,
        &asks.operations(&OPS),
        |&Operation { op, x, y, result }, asks| {
            let flags @ [sll, _, sra] = flags(op, OPS);
            let exponent = if sll == 1 { y % 32 } else { 31 - y % 32 };
            let product = x << exponent;
            let [kept, lost] = if sll == 1 {
                [product, product >> 32]
            } else {
                [product >> 31, product % (1 << 31)]
            };
            asks.limb(lost >> 16 << 1);
            Row {
                flags,
                x,
                sign: if sra == 1 { asks.sign(x) } else { Sign::zeroed() },
                y,
                exponent: bits(exponent),
                ignored: asks.limbs(y / 32),
                power: 1 << exponent,
                kept: asks.limbs(kept),
                lost: asks.limbs(lost),
                result,
            }
        },
    )
}
