//! Running and proving a program.

use septet_processor::Machine;
use septet_prover::Prover;

use crate::{
    AdviceInputs, ExecutionError, Host, Limits, Program, Progress, Proof, ProofOptions, ProveError,
    StackInputs, StackOutputs, Statement,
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

/// A run and its proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// What the proof shows, the final stack included.
    pub statement: Statement,
    /// The proof.
    pub proof: Proof,
    /// The number of cycles.
    pub cycles: u64,
    /// The security that [`verify`](crate::verify) will report.
    pub security_bits: u32,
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
        let Self { program, inputs, advice, limits, host } = self;
        let mut prover = Prover::new(options).with_limits(limits).with_progress(report);
        let septet_prover::Proved { outputs, proof, cycles, security_bits, .. } =
            prover.prove(program, &inputs, advice, host.unwrap_or(&mut ()))?;
        Ok(Proved {
            statement: Statement::of(program, inputs, outputs),
            proof,
            cycles,
            security_bits,
        })
    }
}
