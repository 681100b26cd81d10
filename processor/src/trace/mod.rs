//! From a run to the columns that prove it.
//!
//! A [`Recorder`] runs the program and writes down [`Segment`]s: compact, plain data. Filling one
//! in needs neither the program nor the advice, and runs on all cores.

mod capacity;
mod record;

use septet_air::Component;

pub(crate) use self::capacity::{Load, Most};
pub use self::{capacity::Capacity, record::Recorder};
use crate::components::{FILLERS, permutation};
pub use crate::{
    components::permutation::Rounds,
    fill::{ComponentTrace, Filler, Requests, StringUses},
    segment::{Access, CodeRow, Cycle, Segment, Tape},
};

impl Segment {
    /// The trace of each component that the segment uses.
    pub fn traces(&self) -> Vec<ComponentTrace> {
        self.traces_with(permutation::scalar_rounds)
    }

    /// The same, with another way to work out the rounds of many permutations.
    pub fn traces_with(&self, rounds: impl Rounds) -> Vec<ComponentTrace> {
        self.traces_from(Requests::default(), rounds)
    }

    /// The same, with the answers to what another core has asked. That core's segment has no tape
    /// and no code, and has the accesses of its delegations in the order of their cycles.
    /// It answers for those itself.
    pub fn traces_from(&self, mut requests: Requests, rounds: impl Rounds) -> Vec<ComponentTrace> {
        let fill = |&(component, fill): &(Component, Filler)| match component {
            Component::Permutation => permutation::fill_with(&requests, &rounds),
            Component::Memory if self.tape.is_empty() => None,
            _ => fill(self, &mut requests),
        };
        FILLERS.iter().filter_map(fill).collect()
    }
}
