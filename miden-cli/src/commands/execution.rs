//! What `run` and `prove` have in common.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use clap::Args;
use septet::{Guest, GuestRun, Program, Run, StackOutputs};

use super::{
    build,
    limits::RunLimits,
    program::ProgramArgs,
    report::{Format, Report},
};
use crate::{
    console::Console,
    error::Error,
    files,
    json::{GuestInput, Inputs},
};

#[derive(Args)]
#[command(mut_group("subject", |group| group.required(!build::is_in_guest_folder())))]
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

/// The result of `work`, and how long it took.
pub fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, Duration), E> {
    let start = Instant::now();
    Ok((work()?, start.elapsed()))
}

impl ExecutionArgs {
    /// Reads the program's inputs, and checks that `results` can be written.
    pub fn prepare<'a>(&self, program: &'a Program, results: &[&Path]) -> Result<Run<'a>, Error> {
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        self.check_destinations(results, vec![inputs.path.clone()])?;
        Ok(Run::new(program)
            .with_inputs(inputs.stack())
            .with_advice(inputs.advice()?)
            .with_limits(self.limits.get()))
    }

    /// Reads the guest's input, and checks that `results` can be written.
    pub fn prepare_guest<'a>(
        &self,
        guest: &'a Guest,
        results: &[&Path],
    ) -> Result<GuestRun<'a>, Error> {
        let input = GuestInput::read(self.input.as_deref(), self.program.path())?;
        self.check_destinations(results, input.files)?;
        Ok(GuestRun::new(guest).with_input(input.items).with_limits(self.limits.get()))
    }

    fn check_destinations(&self, results: &[&Path], inputs: Vec<PathBuf>) -> Result<(), Error> {
        files::check_destinations(results, None, &[self.program.files(), inputs].concat())
    }

    /// How a run ended.
    pub fn summary(&self, program: &Program, outputs: &StackOutputs, cycles: u64) -> Report {
        Report::default().run(program, outputs, self.num_outputs, cycles)
    }
}
