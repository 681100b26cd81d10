//! The work of hints, which take time but no cycle.

use crate::Fault;

/// What a run has spent on hints. A step is about as long as it takes to copy an element out of
/// memory, and is counted the same on every computer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    steps: u64,
    limit: u64,
}

impl Work {
    /// Finding a node in the Merkle store.
    pub const MERKLE_LEVEL: u64 = 8;
    /// A product of two numbers of 384 bits, reduced.
    pub const MODULAR_PRODUCT: u64 = 16;
    /// An inverse in the field or its extension.
    pub const INVERSE: u64 = 16;
    /// An RPO permutation.
    pub const PERMUTATION: u64 = 256;
    /// Checking a Falcon key and signing with it.
    pub const SIGNATURE: u64 = 1 << 20;

    pub fn new(limit: u64) -> Self {
        Self { steps: 0, limit }
    }

    /// Pays for work before it is done. After one failure, every later call fails too.
    pub fn spend(&mut self, steps: u64) -> Result<(), Fault> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.limit {
            return Err(Fault::Limit { resource: "hint steps", limit: self.limit });
        }
        Ok(())
    }
}
