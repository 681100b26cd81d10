//! The trace of accesses to whole words.

use septet_air::{
    Component,
    components::rv::word::{OPS, Row},
};

use super::{
    Asks,
    asks::{flags, is_among},
};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    let accesses: Vec<_> = segment.accesses.iter().filter(|each| is_among(each.op, &OPS)).collect();
    asks.rows(Component::RvWord, &accesses, |access, asks| Row {
        flags: flags(access.op, OPS),
        time: access.time,
        address: access.address,
        old: access.old,
        value: access.new,
        gap: asks.limbs(access.gap),
    })
}
