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

/// How a cycle accesses a word of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Touch {
    /// When in the cycle, from 0 to 3. Accesses to one word have increasing slots.
    pub slot: u64,
    /// How many elements it overwrites, from the first on: 0, 1 or 4.
    pub written: usize,
}

/// Is told what a [`Machine`] does. `()` ignores all of it, at no cost.
#[allow(unused_variables)]
pub trait Observer {
    /// `machine` is about to do `step`, which may still fail.
    #[inline(always)]
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {}

    /// The current cycle read or wrote a word, which now holds `word`.
    ///
    /// `MSTREAM` and `PIPE` go up from their address; `RCOMBBASE` reads at cell 13, then at cell 14.
    /// An accelerator may access any number of words.
    #[inline(always)]
    fn memory(&mut self, context: u32, address: u32, word: MemoryWord, touch: Touch) {}

    /// The current `MPVERIFY` or `MRUPDATE` uses these siblings, the deepest first.
    #[inline(always)]
    fn merkle_path(&mut self, siblings: &[Word]) {}
}

impl Observer for () {}
