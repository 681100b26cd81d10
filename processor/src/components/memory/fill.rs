//! The trace of memory accesses.

use septet_air::{
    circuit::Cells,
    components::{Component, memory::Row},
};

use crate::{
    field::sub,
    fill::{ComponentTrace, Requests, row_for_each},
    segment::{Access, Segment},
};

/// The [`Filler`](crate::fill::Filler) of memory.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let limbs = segment.accesses.iter().map(gap);
    requests.ranges.extend(limbs.flat_map(|[lower, middle, _]| [lower as u16, middle as u16]));
    row_for_each(Component::Memory, &segment.accesses, Row::zeroed(), |access| Row {
        is_active: 1,
        access: access.message,
        old_word: access.old_word,
        gap: gap(access),
    })
}

fn gap(access: &Access) -> [u64; 3] {
    let gap = sub(sub(access.message.time, access.old_time), 1);
    [gap & 0xffff, gap >> 16 & 0xffff, gap >> 32]
}
