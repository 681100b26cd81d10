//! The trace of the instructions that ran.

use septet_air::{
    Component,
    components::rv::{code::Row, messages::Instruction},
};

use super::{Asks, asks::bits};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvCode, &segment.code, |code, asks| {
        let Instruction { pc, kind, op, registers: [x, y, result], immediate, branches_on, target } =
            Instruction::unpack(code.pc, code.packed);
        Row {
            pc,
            kind,
            constant: asks.limbs(immediate + target),
            exits: target >> 32,
            sources: [x, y].map(bits),
            destination: bits(result),
            op: bits(op),
            branches_on,
            uses: code.uses,
        }
    })
}
