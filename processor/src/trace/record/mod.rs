//! Runs a program and writes it down in segments.

mod code_book;
mod scribe;

use septet_air::statement::Disclosure;
use septet_core::{Program, StackInputs, StackOutputs};

use self::scribe::Scribe;
use super::Segment;
use crate::{AdviceInputs, ExecutionError, Host, Limits, Machine};

/// A run that is being written down for the prover.
#[derive(Clone, Debug)]
pub struct Recorder<'p> {
    machine: Machine<'p>,
    scribe: Scribe<'p>,
}

impl<'p> Recorder<'p> {
    /// The most cycles in a segment whose core has 2^20 rows.
    pub const SEGMENT_CYCLES: u64 = (1 << 20) - 1;

    /// A recorder before the first cycle of `program`.
    pub fn new(
        program: &'p Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
        limits: Limits,
    ) -> Self {
        let machine = Machine::new(program, inputs, advice, limits);
        Self { machine, scribe: Scribe::new(program, inputs) }
    }

    /// The next segment, of at most `cycles` cycles, or `None` after the last.
    pub fn next_segment(
        &mut self,
        cycles: u64,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Option<Segment>, ExecutionError> {
        if self.machine.is_done() {
            return Ok(None);
        }
        self.run_for(cycles.max(1), host)?;
        Ok(Some(self.cut()))
    }

    /// Records up to `cycles` more cycles in the current segment.
    pub fn run_for(
        &mut self,
        cycles: u64,
        host: &mut (impl Host + ?Sized),
    ) -> Result<(), ExecutionError> {
        let pause = self.cycles().saturating_add(cycles);
        self.machine.run_until(pause, host, &mut self.scribe)
    }

    /// Ends the current segment.
    pub fn cut(&mut self) -> Segment {
        let mut segment = self.scribe.cut(&self.machine);
        if self.machine.is_done() {
            (segment.code, segment.final_cells) = self.scribe.close();
        }
        segment
    }

    /// The number of cycles so far.
    pub fn cycles(&self) -> u64 {
        self.machine.state().clock()
    }

    /// The outputs, and what else the verifier must be told, once the program has ended.
    pub fn outcome(&self) -> (StackOutputs, Disclosure) {
        (self.machine.outputs(), self.scribe.disclosure())
    }

    /// The machine, so that tests can forge a run.
    #[doc(hidden)]
    pub fn machine_mut(&mut self) -> &mut Machine<'p> {
        &mut self.machine
    }
}
