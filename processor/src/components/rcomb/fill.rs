//! The trace of `RCOMBBASE`.

use septet_air::{
    circuit::Cells,
    components::{Component, rcomb::Row},
};
use septet_core::Opcode;

use crate::{
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of `RCOMBBASE`.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let operations = delegated(&requests.delegations, &[Opcode::RCombBase]);
    row_for_each(Component::RComb, &operations, Row::zeroed(), |&operation| {
        let reads = segment.accesses_at(operation.clk);
        let word = |slot: usize| reads.get(slot).map_or([0; 4], |read| read.message.word);
        Row { request: operation.into(), openings: word(0), randomness: word(1) }
    })
}
