//! Watching a run cycle by cycle.

use septet_core::{Operation, program::NodeId};

use super::Machine;
use crate::Observer;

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

/// Is also told of each cycle of a [`Machine`]. `()` ignores them, at no cost.
#[allow(unused_variables)]
pub trait CycleObserver: Observer {
    /// `machine` is about to do `step`, which may still fail.
    #[inline(always)]
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {}
}

impl CycleObserver for () {}
