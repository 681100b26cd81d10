//! The rows that a run fills in each component, and what they cost to prove.

use std::{cmp::Reverse, collections::BTreeMap};

use septet::{
    ExecutionError,
    tools::proving::{Capacity, Recorder, cost},
};
use serde::Serialize;

/// Segments are filled one at a time, and are small enough for any computer.
const LOG_SEGMENT_HEIGHT: u8 = 17;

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
    let capacity = Capacity::of(LOG_SEGMENT_HEIGHT).expect("it is below the largest");
    let mut recorder = recorder.with_capacity(capacity);
    let mut heights: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    while let Some(segment) = recorder.next_segment(u64::MAX, &mut ())? {
        for trace in segment.traces() {
            heights.entry(trace.component).or_default().push(trace.height());
        }
    }
    let uses = heights.into_iter().map(|(component, heights)| ComponentUse {
        name: component.name(),
        rows: heights.iter().map(|&height| height as u64 - 1).sum(),
        columns: component.width(),
        cost: cost(component, &heights),
    });
    let mut uses: Vec<_> = uses.collect();
    uses.sort_by_key(|component| Reverse(component.cost));
    Ok(uses)
}
