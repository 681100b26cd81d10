//! The entries so far. Each change runs them all again, and is kept only if that succeeds.

use septet::{
    AdviceInputs, Assembler, DebugRequest, Host, Limits, Program, Source, StackInputs, State,
    tools::machine::Machine,
};

use super::entry::{self, Entry, Part};
use crate::{
    commands::interrupt::{Interrupt, POLL_CYCLES},
    console::Console,
    error::Error,
    json::Inputs,
};

pub struct Session {
    assembler: Assembler,
    stack: StackInputs,
    advice: AdviceInputs,
    limits: Limits,
    console: Console,
    interrupt: Interrupt,
    entries: Vec<Entry>,
    /// The lines of the block that waits for its `end`.
    block: Vec<String>,
    /// What the entries leave behind.
    state: State,
    /// How many requests for output they make.
    requests: u64,
}

impl Session {
    pub fn new(
        assembler: Assembler,
        inputs: &Inputs,
        limits: Limits,
        console: Console,
    ) -> Result<Self, Error> {
        let (stack, advice) = (inputs.stack(), inputs.advice()?);
        let empty = assemble(&assembler, &[])?;
        let state = Machine::new(&empty, &stack, AdviceInputs::default(), limits).state().clone();
        let (entries, block) = Default::default();
        let interrupt = Interrupt::install()?;
        Ok(Self {
            assembler,
            stack,
            advice,
            limits,
            console,
            interrupt,
            entries,
            block,
            state,
            requests: 0,
        })
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn listing(&self) -> String {
        entry::program(&self.entries, None)
    }

    pub fn is_in_block(&self) -> bool {
        !self.block.is_empty()
    }

    pub fn abandon_block(&mut self) {
        self.block.clear();
    }

    /// Takes a line, and says whether instructions ran. A line that does not assemble is refused
    /// alone: the block before it stays open.
    pub fn enter(&mut self, line: &str) -> Result<bool, Error> {
        if entry::is_blank(line) {
            return Ok(false);
        }
        let text = [&self.block[..], &[line.into()]].concat().join("\n");
        let open = entry::open_blocks(&text)?;
        let entry = Entry::new(&(text + &"\nnop end".repeat(open)));
        let runs = entry.part == Part::Body;
        let entries = [&self.entries[..], &[entry]].concat();
        let program = assemble(&self.assembler, &entries)?;
        if open > 0 {
            self.block.push(line.into());
            return Ok(false);
        }
        self.block.clear();
        self.adopt(entries, &program)?;
        Ok(runs)
    }

    pub fn import(&mut self, module: &str) -> Result<(), Error> {
        let entries = [&self.entries[..], &[Entry::new(&format!("use.{module}"))]].concat();
        let program = assemble(&self.assembler, &entries)?;
        self.adopt(entries, &program)
    }

    pub fn undo(&mut self) -> Result<(), Error> {
        if self.block.pop().is_some() {
            return Ok(());
        }
        let Some((_, earlier)) = self.entries.split_last() else {
            return Err(Error::Failed("there is nothing to undo".into()));
        };
        let program = assemble(&self.assembler, earlier)?;
        self.adopt(earlier.to_vec(), &program)
    }

    fn adopt(&mut self, entries: Vec<Entry>, program: &Program) -> Result<(), Error> {
        let mut machine = Machine::new(program, &self.stack, self.advice.clone(), self.limits);
        let mut host = NewOutput { console: self.console, answered: self.requests, requests: 0 };
        self.interrupt.during(|| {
            while !machine.is_done() {
                if self.interrupt.is_requested() {
                    return Err(Error::Failed("interrupted, so nothing has changed".into()));
                }
                machine.run_until(machine.state().clock() + POLL_CYCLES, &mut host, &mut ())?;
            }
            Ok(())
        })?;
        (self.entries, self.state, self.requests) =
            (entries, machine.state().clone(), host.requests);
        Ok(())
    }
}

fn assemble(assembler: &Assembler, entries: &[Entry]) -> Result<Program, Error> {
    Ok(assembler.assemble(Source::new("repl", entry::program(entries, Some("nop"))))?)
}

/// Prints only what an earlier run has not printed.
struct NewOutput {
    console: Console,
    answered: u64,
    requests: u64,
}

impl NewOutput {
    fn is_new(&mut self) -> bool {
        self.requests += 1;
        self.requests > self.answered
    }
}

impl Host for NewOutput {
    fn trace(&mut self, id: u32, state: &State) {
        if self.is_new() {
            self.console.trace(id, state);
        }
    }

    fn debug(&mut self, request: DebugRequest, state: &State) {
        if self.is_new() {
            self.console.debug(request, state);
        }
    }
}
