//! The rows that a run fills in each component, and what they cost to prove.

use std::{cmp::Reverse, collections::BTreeMap};

use septet::{
    ExecutionError, GuestError,
    tools::{
        proving::{Capacity, Component, Recorder, cost},
        riscv,
    },
};
use serde::Serialize;

/// Segments are filled one at a time, and are small enough for any computer.
const LOG_SEGMENT_HEIGHT: u8 = 17;

/// The height of each component in each segment.
type Heights = BTreeMap<Component, Vec<usize>>;

#[derive(Serialize)]
pub struct ComponentUse {
    pub name: &'static str,
    /// Without idle rows.
    pub rows: u64,
    pub columns: usize,
    /// The planner's estimate, in cells, if it had a table to itself in each segment.
    pub cost: u64,
}

/// The components that the run uses, the costliest first.
pub fn measure(recorder: Recorder<'_>) -> Result<Vec<ComponentUse>, ExecutionError> {
    let (mut recorder, mut heights) = (recorder.with_capacity(capacity()), Heights::new());
    while let Some(segment) = recorder.next_segment(u64::MAX, &mut ())? {
        for trace in segment.traces() {
            heights.entry(trace.component).or_default().push(trace.height());
        }
    }
    Ok(by_cost(heights))
}

pub fn measure_guest(recorder: riscv::Recorder<'_>) -> Result<Vec<ComponentUse>, GuestError> {
    let (mut recorder, mut heights) = (recorder.with_capacity(capacity()), Heights::new());
    while let Some(segment) = recorder.next_segment(u64::MAX, &mut |_| {})? {
        for trace in segment.traces() {
            heights.entry(trace.component).or_default().push(trace.height());
        }
    }
    Ok(by_cost(heights))
}

fn capacity() -> Capacity {
    Capacity::of(LOG_SEGMENT_HEIGHT).expect("it is below the largest")
}

fn by_cost(heights: Heights) -> Vec<ComponentUse> {
    let uses = heights.into_iter().map(|(component, heights)| ComponentUse {
        name: component.name(),
        rows: heights.iter().map(|&height| height as u64 - 1).sum(),
        columns: component.width(),
        cost: cost(component, &heights),
    });
    let mut uses: Vec<_> = uses.collect();
    uses.sort_by_key(|component| Reverse(component.cost));
    uses
}
