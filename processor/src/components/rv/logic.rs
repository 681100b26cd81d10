//! The trace of `and`, `or`, `xor` and signed comparisons.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        instruction::Op,
        logic::{OPS, Row},
        messages::Operation,
        parts::Limbs,
    },
};

use super::{
    Asks,
    asks::{bits, flags},
};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(_: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(
        Component::RvLogic,
        &asks.operations(&OPS),
        |&Operation { op, x, y, result }, asks| {
            let compares = op == Op::Slt.number();
            let difference = if compares { asks.limbs(x.wrapping_sub(y)) } else { Limbs::zeroed() };
            Row { flags: flags(op, OPS), x: bits(x), y: bits(y), result, difference }
        },
    )
}
