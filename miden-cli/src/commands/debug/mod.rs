//! `miden debug`

mod breakpoints;
mod command;
mod debugger;
mod footprint;
mod sources;
mod timeline;
mod view;

use std::path::PathBuf;

use septet::tools::machine::Machine;

use self::{command::Command, debugger::Debugger, sources::Sources, timeline::Timeline};
use super::{
    interrupt::Interrupt,
    limits::RunLimits,
    program::ProgramArgs,
    prompt::{self, Input, Prompt},
};
use crate::{console::Console, error::Error, json::Inputs, printable::inline, terminal};

const GREETING: &str = "`help` lists the commands; Ctrl-D leaves.";

#[derive(clap::Args)]
pub struct Debug {
    #[command(flatten)]
    program: ProgramArgs,
    /// The inputs and the advice [default: the program's .inputs file, if it has one]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Edit lines with the keys of vi
    #[arg(long)]
    vi: bool,
    /// Miden VM's spelling of `--vi`, whose value means nothing
    #[arg(long = "vim_edit_mode", hide = true)]
    vim_edit_mode: Option<String>,
    #[command(flatten)]
    console: Console,
    #[command(flatten)]
    limits: RunLimits,
}

impl Debug {
    pub fn execute(self) -> Result<(), Error> {
        let (program, marks) = sources::load(&self.program)?;
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        let machine = Machine::new(&program, &inputs.stack(), inputs.advice()?, self.limits.get());
        let sources = Sources::new(&program, marks);
        let mut prompt = Prompt::new("debug", GREETING, self.vi || self.vim_edit_mode.is_some())?;
        prompt.offer(|| command::words().chain(sources.procedures()).map(inline).collect());

        let interrupt = Interrupt::install()?;
        let timeline = Timeline::new(machine, self.console, interrupt.clone());
        let mut debugger = Debugger::new(timeline, &sources);
        terminal::print(&debugger.view().summary())?;
        loop {
            let text = match prompt.read(">> ")? {
                Input::Line(text) => text,
                Input::Cancelled => continue,
                Input::End => return Ok(()),
            };
            for line in text.lines().filter(|line| !line.trim().is_empty()) {
                match Command::parse(line) {
                    Ok(None) => return Ok(()),
                    Ok(Some(command)) => {
                        prompt::reply(interrupt.during(|| debugger.obey(command)))?
                    }
                    Err(error) => prompt::reply(Err(error))?,
                }
            }
        }
    }
}
