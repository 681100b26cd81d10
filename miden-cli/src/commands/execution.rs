//! What `run` and `prove` have in common.

use std::path::{Path, PathBuf};

use clap::Args;
use septet::{Program, Run, StackOutputs};

use super::{
    limits::RunLimits,
    program::ProgramArgs,
    report::{Format, Report},
};
use crate::{console::Console, error::Error, files, json::Inputs};

#[derive(Args)]
pub struct ExecutionArgs {
    #[command(flatten)]
    pub program: ProgramArgs,
    /// The inputs and the advice [default: the program's .inputs file, if it has one]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Accepted for Miden VM's sake; it has no effect
    #[arg(short, long, value_name = "N")]
    exp_cycles: Option<u32>,
    /// How many cells of the final stack to print
    #[arg(short, long, value_name = "N", default_value_t = 16)]
    num_outputs: usize,
    #[command(flatten)]
    pub console: Console,
    #[command(flatten)]
    pub format: Format,
    #[command(flatten)]
    pub limits: RunLimits,
}

impl ExecutionArgs {
    /// Reads the program and its inputs, and checks that `results` can be written.
    pub fn load(&self, results: &[&Path]) -> Result<(Program, Inputs), Error> {
        let program = self.program.load()?;
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        files::check_destinations(
            results,
            None,
            &[self.program.files(), vec![&inputs.path]].concat(),
        )?;
        Ok((program, inputs))
    }

    pub fn prepare<'a>(&self, program: &'a Program, inputs: Inputs) -> Result<Run<'a>, Error> {
        Ok(Run::new(program)
            .with_inputs(inputs.stack())
            .with_advice(inputs.advice()?)
            .with_limits(self.limits.get()))
    }

    /// How a run ended.
    pub fn summary(&self, program: &Program, outputs: &StackOutputs, cycles: u64) -> Report {
        Report::default().run(program, outputs, self.num_outputs, cycles)
    }
}
