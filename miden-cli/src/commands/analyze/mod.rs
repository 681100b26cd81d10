//! `miden analyze`

mod calls;
mod components;
mod flamegraph;
mod instructions;
mod profiler;
mod report;

use std::path::PathBuf;

use septet::tools::{machine::Machine, proving::Recorder};

use self::{profiler::Profiler, report::Report};
use super::{limits::RunLimits, program::ProgramArgs};
use crate::{error::Error, files, json::Inputs, terminal};

#[derive(clap::Args)]
pub struct Analyze {
    #[command(flatten)]
    program: ProgramArgs,
    /// The inputs and the advice [default: the program's .inputs file, if it has one]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Also draw the cycles of each call path, as an SVG image
    #[arg(long, value_name = "FILE")]
    flamegraph: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: RunLimits,
}

impl Analyze {
    pub fn execute(self) -> Result<(), Error> {
        let program = self.program.load_assembly()?;
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        let image_path = self.flamegraph.as_deref();
        let sources = [self.program.files(), vec![inputs.path.clone()]].concat();
        files::check_destinations(image_path.as_slice(), None, &sources)?;

        // The recorder is its machine's only observer, so the program runs twice.
        let (stack, limits) = (inputs.stack(), self.limits.get());
        let mut profiler = Profiler::new(&program);
        Machine::new(&program, &stack, inputs.advice()?, limits).run(&mut (), &mut profiler)?;
        let components =
            components::measure(Recorder::new(&program, &stack, inputs.advice()?, limits))?;

        let (calls, instructions) = profiler.finish();
        let report = Report {
            program_hash: program.hash().to_string(),
            cycles: calls.cycles(),
            procedures: calls.procedures(),
            instructions,
            costliest_component: components.first().expect("every run uses the core").name,
            components,
        };
        let text = if self.json { terminal::json_line(&report) } else { report.to_string() };
        let title = self.program.path().to_string_lossy();
        let image = image_path.map(|_| flamegraph::draw(&title, &calls));
        files::deliver(&text, image_path.zip(image.as_deref()).as_slice())
    }
}
