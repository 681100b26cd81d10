//! The trace of accesses to bytes and halves.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        instruction::Op,
        messages::Task,
        narrow::{OPS, Row},
    },
};

use super::{
    Asks,
    asks::{bits, flags, is_among},
};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(
        Component::RvNarrow,
        &asks.tasks(&OPS),
        |&Task { op, time, address, value, .. }, asks| {
            let access = segment.accesses_at(time).first().copied().unwrap_or_else(Cells::zeroed);
            let shift = address / 2 % 2 * 16;
            let top_byte =
                if is_among(op, &[Op::Lh, Op::Lhu, Op::Sh]) { value >> 8 } else { value };
            asks.limb(top_byte << 9);
            Row {
                flags: flags(op, OPS),
                time,
                address,
                offset: bits(address),
                old: access.old,
                half: asks.bytes(access.old >> shift),
                other_half: asks.limb(access.old >> (16 - shift)),
                new: access.new,
                lower: asks.bytes(value),
                upper: asks.limb(value >> 16),
                sign: top_byte >> 7 & 1,
                gap: asks.limbs(access.gap),
            }
        },
    )
}
