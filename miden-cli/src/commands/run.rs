//! `miden run`

use std::{path::PathBuf, time::Instant};

use super::execution::ExecutionArgs;
use crate::{error::Error, files, json};

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    execution: ExecutionArgs,
    /// Also write the final stack to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Run {
    pub fn execute(self) -> Result<(), Error> {
        let Self { execution, output } = self;
        let (program, inputs) = execution.load(output.as_deref().as_slice())?;
        let mut console = execution.console;
        let run = execution.prepare(&program, inputs)?.with_host(&mut console);

        let start = Instant::now();
        let outcome = run.execute()?;
        let time = start.elapsed();
        log::info!("ran {} cycles in {time:.1?}", outcome.cycles);

        let summary = execution.summary(&program, &outcome.outputs, outcome.cycles);
        let outputs = json::format_outputs(&outcome.outputs);
        let result = output.as_deref().map(|path| (path, outputs.as_bytes()));
        files::deliver(
            &summary.time("Time", "seconds", time).text(execution.format),
            result.as_slice(),
        )
    }
}
