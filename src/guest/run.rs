//! Running and proving a guest.

use std::path::PathBuf;

use septet_processor::riscv::{Machine, Recorder};
use septet_prover::{GuestCore, Prover};

use crate::{
    Guest, GuestError, Limits, Optimize, Plan, Progress, ProofOptions, ProveError, Proved,
};

/// A guest with all that it needs to run. By default there is no input, and what it prints is
/// dropped.
#[must_use]
pub struct GuestRun<'a> {
    guest: &'a Guest,
    input: Vec<Vec<u8>>,
    limits: Limits,
    printer: Box<dyn FnMut(&str) + 'a>,
    optimize: Optimize,
    max_memory: Option<u64>,
    work_dir: Option<PathBuf>,
}

/// How a guest's run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GuestOutcome {
    /// The bytes that it revealed. Those that it left alone are zero.
    pub output: Vec<u8>,
    /// The number of instructions that ran.
    pub cycles: u64,
}

impl<'a> GuestRun<'a> {
    /// Prepares a run of `guest`.
    pub fn new(guest: &'a Guest) -> Self {
        Self {
            guest,
            input: Vec::new(),
            limits: Limits::default(),
            printer: Box::new(|_| {}),
            optimize: Optimize::default(),
            max_memory: None,
            work_dir: None,
        }
    }

    /// Sets the items that the guest reads, in order. A verifier does not need them, but a proof
    /// does not hide them.
    pub fn with_input(self, items: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self { input: items.into_iter().map(Into::into).collect(), ..self }
    }

    /// Replaces the default limits. Those on cycles, memory and hints apply to a guest.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Hands each text that the guest prints to `printer`.
    pub fn with_printer(self, printer: impl FnMut(&str) + 'a) -> Self {
        Self { printer: Box::new(printer), ..self }
    }

    /// See [`Run::with_optimize`](crate::Run::with_optimize).
    pub fn with_optimize(self, optimize: Optimize) -> Self {
        Self { optimize, ..self }
    }

    /// See [`Run::with_max_memory`](crate::Run::with_max_memory).
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// See [`Run::with_work_dir`](crate::Run::with_work_dir).
    pub fn with_work_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { work_dir: Some(folder.into()), ..self }
    }

    /// Runs the guest at full speed, without a proof.
    pub fn execute(mut self) -> Result<GuestOutcome, GuestError> {
        let mut machine = Machine::new(self.guest, self.input, self.limits);
        machine.run_to_the_end(&mut self.printer)?;
        Ok(GuestOutcome { output: machine.output(), cycles: machine.cycles() })
    }

    /// Runs the guest and proves the run, on all cores. [`Statement::revealed`](crate::Statement::revealed)
    /// has its output.
    pub fn prove(self, options: ProofOptions) -> Result<Proved, ProveError> {
        self.prove_with_progress(options, |_| {})
    }

    /// Like [`Self::prove`], and calls `report` as the work goes on.
    pub fn prove_with_progress(
        self,
        options: ProofOptions,
        report: impl FnMut(Progress) + Send,
    ) -> Result<Proved, ProveError> {
        self.prover(options).with_progress(report).prove_guest(self.core())
    }

    /// Runs the guest and commits to its segments, which can then be proved on other machines.
    pub fn plan(self, options: ProofOptions) -> Result<Plan, ProveError> {
        self.prover(options).plan_guest(self.core())
    }

    fn core(self) -> GuestCore<'a> {
        GuestCore(Recorder::new(self.guest, self.input, self.limits), self.printer)
    }

    fn prover<'p>(&self, options: ProofOptions) -> Prover<'p> {
        let prover = Prover::new(options).with_rehearsal(true).with_optimize(self.optimize);
        prover.with_max_memory(self.max_memory).with_work_dir(self.work_dir.clone())
    }
}
