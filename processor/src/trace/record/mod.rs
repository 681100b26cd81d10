//! Runs a program and writes it down in segments.

mod code_book;
mod leftovers;
mod scribe;

use septet_air::{Statement, statement::Disclosure};
use septet_core::{Program, StackInputs};

use self::{leftovers::Leftovers, scribe::Scribe};
use super::{Capacity, Segment, capacity::MOST};
use crate::{AdviceInputs, ExecutionError, Host, Limits, Machine};

/// A run that is being written down for the prover.
#[derive(Clone, Debug)]
pub struct Recorder<'p> {
    machine: Machine<'p>,
    scribe: Scribe<'p>,
    inputs: StackInputs,
    capacity: Capacity,
    /// Known once the program has ended.
    leftovers: Option<Leftovers>,
}

impl<'p> Recorder<'p> {
    /// A recorder before the first cycle of `program`.
    pub fn new(
        program: &'p Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
        limits: Limits,
    ) -> Self {
        let machine = Machine::new(program, inputs, advice, limits);
        let (scribe, inputs) = (Scribe::new(program, inputs), inputs.clone());
        Self { machine, scribe, inputs, capacity: Capacity::FULL, leftovers: None }
    }

    /// Cuts a segment before any of its components outgrows `capacity`.
    #[must_use]
    pub fn with_capacity(self, capacity: Capacity) -> Self {
        Self { capacity, ..self }
    }

    /// Whether the last segment has been taken.
    pub fn is_finished(&self) -> bool {
        self.leftovers.as_ref().is_some_and(Leftovers::is_empty)
    }

    /// The next segment, of at most `cycles` cycles, or `None` after the last.
    pub fn next_segment(
        &mut self,
        cycles: u64,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Option<Segment>, ExecutionError> {
        if self.is_finished() {
            return Ok(None);
        }
        let mut segment = Segment::default();
        if !self.machine.is_done() {
            let (end, mut step) = (self.cycles().saturating_add(cycles), 1);
            while step > 0 && !self.machine.is_done() {
                self.run_for(step, host)?;
                let safe = self.scribe.load.safe_cycles(self.capacity, &MOST) as u64;
                step = safe.min(end.saturating_sub(self.cycles()));
            }
            self.machine.check_touched_words(self.scribe.touched_words())?;
            segment = self.scribe.cut(&self.machine);
        }
        let (load, capacity) = (std::mem::take(&mut self.scribe.load), self.capacity);
        if let Some(leftovers) = self.leftovers() {
            leftovers.top_up(&mut segment, load, capacity);
        }
        Ok(Some(segment))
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

    /// Ends the current segment, however large it is.
    pub fn cut(&mut self) -> Segment {
        let mut segment = self.scribe.cut(&self.machine);
        if let Some(leftovers) = self.leftovers() {
            leftovers.give(&mut segment, usize::MAX, usize::MAX);
        }
        segment
    }

    fn leftovers(&mut self) -> Option<&mut Leftovers> {
        let close = || Leftovers::new(self.scribe.close());
        self.machine.is_done().then(|| self.leftovers.get_or_insert_with(close))
    }

    /// Runs a copy of the machine to its end, unrecorded and with no host.
    pub fn rehearse(&self) -> Result<(), ExecutionError> {
        self.machine.clone().run_until(u64::MAX, &mut (), &mut ())
    }

    /// The number of cycles so far.
    pub fn cycles(&self) -> u64 {
        self.machine.state().clock()
    }

    /// What the run shows, and what else the verifier must be told, once the program has ended.
    pub fn outcome(&self) -> (Statement, Disclosure) {
        let (program, outputs) = (self.machine.program(), self.machine.outputs());
        (Statement::of(program, self.inputs.clone(), outputs), self.scribe.disclosure())
    }

    /// The machine, so that tests can forge a run.
    #[doc(hidden)]
    pub fn machine_mut(&mut self) -> &mut Machine<'p> {
        &mut self.machine
    }
}
