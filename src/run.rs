//! Running and proving a program.

use septet_processor::Machine;

use crate::{AdviceInputs, ExecutionError, Host, Limits, Program, StackInputs, StackOutputs};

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
}
