//! From a guest's segment to the columns that prove it.

use super::Segment;
use crate::{
    components::{
        permutation::scalar_rounds,
        rv::{Asks, FILLERS},
    },
    fill::ComponentTrace,
};

impl Segment {
    /// The trace of each component that the segment uses.
    pub fn traces(&self) -> Vec<ComponentTrace> {
        let mut asks = Asks::default();
        let mut traces: Vec<_> =
            FILLERS.iter().filter_map(|(_, fill)| fill(self, &mut asks)).collect();

        // The accelerators read what the adapters lend them, which no other component answers for.
        asks.lent.sort_by_key(|access| access.message.time);
        let lent = crate::segment::Segment { accesses: asks.lent, ..Default::default() };
        traces.extend(lent.traces_from(asks.shared, scalar_rounds));
        traces
    }
}
