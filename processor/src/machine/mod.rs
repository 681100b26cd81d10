//! The interpreter: a walk over the program's tree that can stop after any cycle.

mod blocks;
mod callers;
mod cycles;
mod span;

use septet_core::{
    Felt, MAX_CYCLES, Program, StackInputs, StackOutputs,
    program::{NodeId, OriginId},
};

pub use self::cycles::{CycleObserver, Step};
use self::span::Cursor;
use crate::{Advice, AdviceInputs, ExecutionError, Fault, Host, Limits, State, advice::Work};

/// A run of a program. A clone continues from the same cycle, on its own.
///
/// A failure leaves the machine at the cycle that failed, to be looked at.
#[derive(Clone, Debug)]
pub struct Machine<'p> {
    program: &'p Program,
    limits: Limits,
    state: State,
    advice: Advice,
    work: Work,
    /// The open blocks, the root first.
    frames: Vec<Frame>,
    next: Next,
    /// The position in the open span, if there is one. Spans do not nest.
    cursor: Cursor,
}

/// An open block.
#[derive(Clone, Copy, Debug)]
struct Frame {
    /// The node by which the parent names it, which may be an `Exec` or an `External`.
    entry: NodeId,
    node: NodeId,
    /// What follows the end of the child that is running.
    after_child: Next,
}

/// What the next cycle does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Next {
    Open(NodeId),
    /// Continues the innermost block, which is a span.
    InSpan,
    /// Repeats or closes the innermost block, which is a loop whose body has just run.
    LoopTail,
    /// Closes the innermost block, which is a call or a syscall.
    Return,
    /// Closes the innermost block.
    Close,
    /// Nothing: the program has ended.
    Exit,
}

/// A fault, with the decorator to blame if it was not the cycle itself.
struct Stop {
    fault: Fault,
    decorator: Option<OriginId>,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self { fault, decorator: None }
    }
}

impl<'p> Machine<'p> {
    /// A machine before the first cycle of `program`.
    pub fn new(
        program: &'p Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
        limits: Limits,
    ) -> Self {
        Self {
            program,
            limits: Limits { cycles: limits.cycles.min(MAX_CYCLES), ..limits },
            state: State::new(inputs, &limits),
            advice: Advice::new(advice, limits.advice_elements),
            work: Work::new(limits.hint_steps),
            frames: Vec::new(),
            next: Next::Open(program.root()),
            cursor: Cursor::default(),
        }
    }

    /// Runs the program to its end, and returns the final stack.
    pub fn run(
        &mut self,
        host: &mut (impl Host + ?Sized),
        observer: &mut impl CycleObserver,
    ) -> Result<StackOutputs, ExecutionError> {
        self.run_until(u64::MAX, host, observer)?;
        Ok(self.outputs())
    }

    /// Runs one cycle and the decorators before it, unless the program has ended.
    pub fn step(
        &mut self,
        host: &mut (impl Host + ?Sized),
        observer: &mut impl CycleObserver,
    ) -> Result<(), ExecutionError> {
        self.run_until(self.state.clock + 1, host, observer)
    }

    /// Runs until the clock shows `clock` or the program ends.
    pub fn run_until(
        &mut self,
        clock: u64,
        host: &mut (impl Host + ?Sized),
        observer: &mut impl CycleObserver,
    ) -> Result<(), ExecutionError> {
        self.advance(clock, host, observer).map_err(|stop| self.explain(stop))
    }

    fn advance(
        &mut self,
        clock: u64,
        host: &mut (impl Host + ?Sized),
        observer: &mut impl CycleObserver,
    ) -> Result<(), Stop> {
        let pause = clock.min(self.limits.cycles);
        while self.state.clock < pause {
            match self.next {
                Next::Open(entry) => self.open(entry, observer)?,
                Next::InSpan => self.continue_span(pause, host, observer)?,
                Next::LoopTail => self.repeat_or_close(observer)?,
                Next::Return => self.close_call(observer)?,
                Next::Close => self.close(observer),
                Next::Exit => break,
            }
        }
        if self.state.clock < clock && !self.is_done() {
            return Err(Fault::Limit { resource: "cycles", limit: self.limits.cycles }.into());
        }
        Ok(())
    }

    /// A proof lists each word that any context reads or writes, so those are limited too.
    pub(crate) fn check_touched_words(&self, words: usize) -> Result<(), ExecutionError> {
        if words > self.limits.memory_words {
            let fault = Fault::limit("memory words in a proof", self.limits.memory_words);
            return Err(self.explain(fault.into()));
        }
        Ok(())
    }

    /// Whether the program has ended.
    pub fn is_done(&self) -> bool {
        self.next == Next::Exit
    }

    /// The program that is running.
    #[inline]
    pub fn program(&self) -> &'p Program {
        self.program
    }

    /// The registers, the stack and the memory.
    #[inline]
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The advice that is left.
    pub fn advice(&self) -> &Advice {
        &self.advice
    }

    /// The current context's stack, which is the result once the program has ended.
    pub fn outputs(&self) -> StackOutputs {
        StackOutputs::from_cells(self.state.stack().iter().copied().map(Felt::new).collect())
    }

    /// Overwrites a cell of the whole stack, so that tests can forge a run.
    ///
    /// # Panics
    /// If the stack has no such cell.
    #[doc(hidden)]
    pub fn overwrite_cell(&mut self, cell: usize, value: Felt) {
        self.state.stack.set(cell, value.as_int());
    }
}
