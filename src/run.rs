//! Running and proving a program.

use std::path::PathBuf;

use septet_processor::Machine;
use septet_prover::Prover;

use crate::{
    AdviceInputs, ExecutionError, Host, Limits, Optimize, Plan, Program, Progress, ProofOptions,
    ProveError, Proved, StackInputs, StackOutputs,
};

/// A program with all that it needs to run. By default the stack holds zeros, there is no advice,
/// and events are ignored.
#[must_use]
pub struct Run<'a> {
    program: &'a Program,
    inputs: StackInputs,
    advice: AdviceInputs,
    limits: Limits,
    host: Option<&'a mut dyn Host>,
    optimize: Optimize,
    max_memory: Option<u64>,
    work_dir: Option<PathBuf>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The final stack.
    pub outputs: StackOutputs,
    /// The number of cycles.
    pub cycles: u64,
}

impl<'a> Run<'a> {
    /// Prepares a run of `program`.
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            inputs: StackInputs::default(),
            advice: AdviceInputs::default(),
            limits: Limits::default(),
            host: None,
            optimize: Optimize::default(),
            max_memory: None,
            work_dir: None,
        }
    }

    /// Sets the stack at the start, which is part of what a proof states.
    pub fn with_inputs(self, inputs: StackInputs) -> Self {
        Self { inputs, ..self }
    }

    /// Sets the advice. A verifier does not need it, but a proof does not hide it.
    pub fn with_advice(self, advice: AdviceInputs) -> Self {
        Self { advice, ..self }
    }

    /// Replaces the default limits.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the host that answers `emit`, `trace` and `debug`.
    pub fn with_host(self, host: &'a mut dyn Host) -> Self {
        Self { host: Some(host), ..self }
    }

    /// Aims for the shortest time, which is the default, or for a small proof.
    pub fn with_optimize(self, optimize: Optimize) -> Self {
        Self { optimize, ..self }
    }

    /// Cuts a long run into segments that can be proved in this many bytes. By default they fit the
    /// memory that is free.
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Keeps finished segments in `folder`, so that a proof that was stopped goes on from them.
    /// The folder then holds the advice.
    pub fn with_work_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { work_dir: Some(folder.into()), ..self }
    }

    /// Runs the program at full speed, without a proof.
    pub fn execute(self) -> Result<Outcome, ExecutionError> {
        let mut machine = Machine::new(self.program, &self.inputs, self.advice, self.limits);
        let outputs = machine.run(self.host.unwrap_or(&mut ()), &mut ())?;
        Ok(Outcome { outputs, cycles: machine.state().clock() })
    }

    /// Runs the program and proves the run, on all cores.
    pub fn prove(self, options: ProofOptions) -> Result<Proved, ProveError> {
        self.prove_with_progress(options, |_| {})
    }

    /// Like [`Self::prove`], and calls `report` as the work goes on.
    pub fn prove_with_progress(
        self,
        options: ProofOptions,
        report: impl FnMut(Progress) + Send,
    ) -> Result<Proved, ProveError> {
        let mut prover = self.prover(options).with_progress(report);
        prover.prove(self.program, &self.inputs, self.advice, self.host.unwrap_or(&mut ()))
    }

    /// Runs the program and commits to its segments, which can then be proved on other machines.
    pub fn plan(self, options: ProofOptions) -> Result<Plan, ProveError> {
        self.prover(options).plan(
            self.program,
            &self.inputs,
            self.advice,
            self.host.unwrap_or(&mut ()),
        )
    }

    fn prover<'p>(&self, options: ProofOptions) -> Prover<'p> {
        let prover =
            Prover::new(options).with_limits(self.limits).with_rehearsal(self.host.is_none());
        let prover = prover.with_optimize(self.optimize);
        prover.with_max_memory(self.max_memory).with_work_dir(self.work_dir.clone())
    }
}
