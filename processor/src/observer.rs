//! Watching a run, as the trace builder does.

use septet_core::{Operation, Word, program::NodeId};

use crate::{Machine, MemoryWord};

/// What one cycle does. No node here is an `Exec` or an `External`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Opens a block with its own opcode.
    Open(NodeId),
    /// Runs an operation of a span.
    Operation {
        /// The operation.
        operation: Operation,
        /// The span.
        span: NodeId,
        /// The operation's position in it.
        index: usize,
    },
    /// Moves to another batch of a span.
    Respan {
        /// The span.
        span: NodeId,
        /// The position of the new batch.
        batch: usize,
    },
    /// Pops a 1 and starts another iteration of this loop.
    Repeat(NodeId),
    /// Closes a block.
    End {
        /// The block.
        node: NodeId,
        /// Whether it is a loop whose body ran, so that this cycle pops a 0.
        pops_condition: bool,
    },
}

/// Is told what a [`Machine`] does. `()` ignores all of it, at no cost.
#[allow(unused_variables)]
pub trait Observer {
    /// `machine` is about to do `step`, which may still fail.
    #[inline(always)]
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {}

    /// The current cycle read or wrote a word, which now holds `word`.
    ///
    /// A cycle makes at most four accesses. `MSTREAM` and `PIPE` go up from their address;
    /// `RCOMBBASE` reads at cell 13, then at cell 14.
    #[inline(always)]
    fn memory(&mut self, context: u32, address: u32, word: MemoryWord) {}

    /// The current `MPVERIFY` or `MRUPDATE` uses these siblings, the deepest first.
    #[inline(always)]
    fn merkle_path(&mut self, siblings: &[Word]) {}
}

impl Observer for () {}
