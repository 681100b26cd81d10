//! `miden debug`

mod breakpoints;
mod command;
mod debugger;
mod footprint;
mod guest;
mod sources;
mod timeline;
mod view;

use std::path::PathBuf;

use septet::{
    Guest, Program,
    tools::{
        machine::Machine,
        riscv::{self, Symbols},
    },
};

use self::{
    command::Command,
    debugger::Debugger,
    guest::GuestDebugger,
    sources::{Marks, Sources},
    timeline::Timeline,
};
use super::{
    interrupt::Interrupt,
    limits::RunLimits,
    program::{Loaded, ProgramArgs},
    prompt::{self, Input, Prompt},
};
use crate::{
    console::Console,
    error::Error,
    json::{GuestInput, Inputs},
    printable::inline,
    terminal,
};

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
        match sources::load(&self.program)? {
            (Loaded::Assembly(program), marks) => self.debug(&program, marks),
            (Loaded::Guest(guest), _) => self.debug_guest(&guest),
        }
    }

    fn debug(&self, program: &Program, marks: Option<Marks>) -> Result<(), Error> {
        let inputs = Inputs::read(self.input.as_deref(), self.program.path())?;
        let machine = Machine::new(program, &inputs.stack(), inputs.advice()?, self.limits.get());
        let sources = Sources::new(program, marks);
        let prompt = self.prompt(command::words(false).chain(sources.procedures()))?;

        let interrupt = Interrupt::install()?;
        let timeline = Timeline::new(machine, self.console, interrupt.clone());
        let mut debugger = Debugger::new(timeline, &sources);
        terminal::print(&debugger.view().summary())?;
        converse(prompt, false, |command| interrupt.during(|| debugger.obey(command)))
    }

    fn debug_guest(&self, guest: &Guest) -> Result<(), Error> {
        let input = GuestInput::read(self.input.as_deref(), self.program.path())?;
        let machine = riscv::Machine::new(guest, input.items, self.limits.get());
        let symbols = Symbols::new(guest);
        let functions = symbols.functions().iter().map(|function| function.name());
        let prompt = self.prompt(command::words(true).chain(functions))?;

        let interrupt = Interrupt::install()?;
        let mut debugger = GuestDebugger::new(guest, &symbols, machine, interrupt.clone());
        terminal::print(&debugger.view().summary())?;
        converse(prompt, true, |command| interrupt.during(|| debugger.obey(command)))
    }

    fn prompt<'a>(&self, words: impl Iterator<Item = &'a str>) -> Result<Prompt, Error> {
        let mut prompt = Prompt::new("debug", GREETING, self.vi || self.vim_edit_mode.is_some())?;
        prompt.offer(|| words.map(inline).collect());
        Ok(prompt)
    }
}

/// Answers commands until the user leaves.
fn converse(
    mut prompt: Prompt,
    is_guest: bool,
    mut obey: impl FnMut(Command<'_>) -> Result<String, Error>,
) -> Result<(), Error> {
    loop {
        let text = match prompt.read(">> ")? {
            Input::Line(text) => text,
            Input::Cancelled => continue,
            Input::End => return Ok(()),
        };
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            match Command::parse(line, is_guest) {
                Ok(None) => return Ok(()),
                Ok(Some(command)) => prompt::reply(obey(command))?,
                Err(error) => prompt::reply(Err(error))?,
            }
        }
    }
}
