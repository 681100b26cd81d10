//! The trace of the values that the frame pointer took.

use std::collections::BTreeMap;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        frame_pointer::{MAX_UPPER, Row},
    },
};
use septet_core::FMP_MIN;

use crate::{
    field::sub,
    fill::{ComponentTrace, Requests, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the frame pointer's range check.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let mut counts = BTreeMap::new();
    for &value in &requests.frame_pointers {
        *counts.entry(sub(value, FMP_MIN)).or_default() += 1;
    }

    let mut rows = Vec::with_capacity(counts.len());
    for (distance, uses) in counts {
        let (lower, upper) = (distance & 0xffff, distance >> 16);
        requests.ranges.extend([lower, upper, sub(MAX_UPPER, upper)].map(|value| value as u16));
        rows.push(Row { is_active: 1, lower, upper, uses });
    }
    row_for_each(Component::FramePointer, &rows, Row::zeroed(), |&row| row)
}
