//! `miden analyze`

mod calls;
mod components;
mod flamegraph;
mod guest;
mod instructions;
mod profiler;
mod report;

use std::path::PathBuf;

use septet::{
    Digest, Guest, Program,
    tools::{
        machine::Machine,
        proving::Recorder,
        riscv::{self, Symbols},
    },
};

use self::{
    calls::Calls, components::ComponentUse, guest::GuestProfiler, instructions::Instruction,
    profiler::Profiler, report::Report,
};
use super::{
    limits::RunLimits,
    program::{Loaded, ProgramArgs},
};
use crate::{
    error::Error,
    files,
    guest_text::{self, GuestText},
    json::{GuestInput, Inputs},
    terminal,
};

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
        match self.program.load()? {
            Loaded::Assembly(program) => self.analyze(&program),
            Loaded::Guest(guest) => self.analyze_guest(&guest),
        }
    }

    fn analyze(&self, program: &Program) -> Result<(), Error> {
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        self.check_destination(vec![inputs.path.clone()])?;

        // The recorder is its machine's only observer, so the program runs twice.
        let (stack, limits) = (inputs.stack(), self.limits.get());
        let mut profiler = Profiler::new(program);
        Machine::new(program, &stack, inputs.advice()?, limits).run(&mut (), &mut profiler)?;
        let components =
            components::measure(Recorder::new(program, &stack, inputs.advice()?, limits))?;
        self.deliver(program.hash(), profiler.finish(), components)
    }

    fn analyze_guest(&self, guest: &Guest) -> Result<(), Error> {
        let input = GuestInput::read(self.input.as_deref(), self.program.path())?;
        self.check_destination(input.files)?;

        let (symbols, limits) = (Symbols::new(guest), self.limits.get());
        let mut profiler = GuestProfiler::new(&symbols);
        let mut text = GuestText::new(guest_text::show_line(self.json));
        let components = riscv::Machine::new(guest, input.items.clone(), limits)
            .run_until(u64::MAX, &mut |piece| text.print(piece), &mut profiler)
            .and_then(|()| {
                components::measure_guest(riscv::Recorder::new(guest, input.items, limits))
            })
            .map_err(|error| Error::of_guest(guest, error))?;
        text.flush();
        self.deliver(guest.hash(), profiler.finish(guest), components)
    }

    fn check_destination(&self, inputs: Vec<PathBuf>) -> Result<(), Error> {
        let sources = [self.program.files(), inputs].concat();
        files::check_destinations(self.flamegraph.as_deref().as_slice(), None, &sources)
    }

    fn deliver(
        &self,
        hash: Digest,
        (calls, instructions): (Calls<'_>, Vec<Instruction<'_>>),
        components: Vec<ComponentUse>,
    ) -> Result<(), Error> {
        let image_path = self.flamegraph.as_deref();
        let report = Report {
            program_hash: hash.to_string(),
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
