//! `miden run`

use std::path::PathBuf;

use super::{
    execution::{ExecutionArgs, timed},
    program::Loaded,
    report::Report,
};
use crate::{
    error::Error,
    files,
    guest_text::{self, GuestText},
    json,
};

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    execution: ExecutionArgs,
    /// Also write the final stack, or a guest's output, to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Run {
    pub fn execute(self) -> Result<(), Error> {
        let Self { mut execution, output } = self;
        execution.program.build_crate()?;
        let output = output.as_deref();
        let (summary, outputs, time) = match execution.program.load()? {
            Loaded::Assembly(program) => {
                let mut console = execution.console;
                let run = execution.prepare(&program, output.as_slice())?.with_host(&mut console);
                let (outcome, time) = timed(|| run.execute())?;
                log::info!("ran {} cycles in {time:.1?}", outcome.cycles);
                let summary = execution.summary(&program, &outcome.outputs, outcome.cycles);
                (summary, json::format_outputs(&outcome.outputs), time)
            }
            Loaded::Guest(guest) => {
                let text = GuestText::new(guest_text::show_line(execution.format.json));
                let run = execution.prepare_guest(&guest, output.as_slice())?;
                // Hashing a large guest takes as long as a few million cycles.
                let result = std::thread::scope(|scope| {
                    scope.spawn(|| guest.hash());
                    timed(|| run.with_printer(text.into_printer()).execute())
                });
                let (outcome, time) = result.map_err(|error| Error::of_guest(&guest, error))?;
                log::info!("ran {} cycles in {time:.1?}", outcome.cycles);
                let summary = Report::default().hash(guest.hash()).revealed(&outcome.output);
                (summary.cycles(outcome.cycles), json::format_revealed(&outcome.output), time)
            }
        };
        let result = output.map(|path| (path, outputs.as_bytes()));
        files::deliver(
            &summary.time("Time", "seconds", time).text(execution.format),
            result.as_slice(),
        )
    }
}
