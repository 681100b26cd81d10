//! What the debugger shows of one moment.

use septet::{Origin, tools::machine::Machine};

use super::{
    command::Subject,
    sources::{self, Sources},
};
use crate::{commands::values, error::Error, printable::inline};

/// Lines of source on each side of the instruction.
const CONTEXT_LINES: usize = 5;
const LINE_CHARACTERS: usize = 160;
const ADVICE_SHOWN: usize = 16;
const CALLERS_SHOWN: usize = 64;

pub struct View<'a> {
    pub machine: &'a Machine<'a>,
    pub sources: &'a Sources<'a>,
    /// A cycle that only joins or closes blocks has none.
    pub instruction: Option<&'a Origin>,
    /// Outermost first.
    pub callers: Vec<&'a Origin>,
}

impl View<'_> {
    /// What is about to run, and the stack before it does.
    pub fn summary(&self) -> String {
        let state = self.machine.state();
        let position = match self.instruction {
            Some(origin) => self.describe(origin),
            None if self.machine.is_done() => "the program has ended".into(),
            None if state.clock() == 0 => "the start of the program".into(),
            None => "between instructions".into(),
        };
        format!("Cycle {}, {position}\nStack: {}", state.clock(), values::stack_top(state))
    }

    pub fn show(&self, subject: Subject) -> Result<String, Error> {
        let state = self.machine.state();
        let cell = |index: usize| Some(format!("[{index}] {}", state.stack().get(index)?));
        Ok(match subject {
            Subject::Everything => format!(
                "{}\nContext {}, frame pointer {}\n{}",
                self.summary(),
                state.context(),
                state.frame_pointer(),
                values::memory(state)
            ),
            Subject::Source if self.instruction.is_none() && state.clock() == 0 => {
                self.source(self.sources.in_procedure("begin")?)
            }
            Subject::Source => self.source(self.current()?),
            Subject::Callers => self.trail(),
            Subject::Stack => lines((0..).map_while(cell)),
            Subject::Cell(index) => cell(index).ok_or_else(|| {
                Error::Failed(format!("the stack has cells 0 to {}", state.depth() - 1))
            })?,
            Subject::Memory => values::memory(state),
            Subject::Word(address) => values::word(state, address),
            Subject::Locals => self.locals(self.current()?),
            Subject::Advice => self.advice(),
            Subject::Registers | Subject::Words(..) | Subject::Output => {
                unreachable!("only a guest's commands have them")
            }
            Subject::Clock => state.clock().to_string(),
        })
    }

    fn current(&self) -> Result<&Origin, Error> {
        let hint = if self.machine.is_done() { "`back`" } else { "`step`" };
        let problem = || format!("this cycle belongs to no instruction; {hint} leads to one");
        self.instruction.ok_or_else(|| Error::Failed(problem()))
    }

    fn describe(&self, origin: &Origin) -> String {
        if sources::moves_frame(origin) {
            return format!("{}: making or freeing its locals", place(origin));
        }
        format!("{}: {}", place(origin), clip(self.sources.instruction(origin)))
    }

    fn source(&self, origin: &Origin) -> String {
        let current = origin.line();
        let numbered = (1..=current + CONTEXT_LINES).zip(self.sources.file(origin).lines());
        lines(numbered.skip(current.saturating_sub(CONTEXT_LINES + 1)).map(|(number, line)| {
            let arrow = if number == current { "=>" } else { "" };
            format!("{arrow:2} {number:>4} | {}", clip(line)).trim_end().into()
        }))
    }

    fn trail(&self) -> String {
        let here = self.instruction.map(|origin| format!("at {}", self.describe(origin)));
        let callers = self.callers.iter().rev().take(CALLERS_SHOWN);
        let callers = callers.map(|origin| format!("called from {}", self.describe(origin)));
        lines([here.unwrap_or_else(|| "between instructions".into())].into_iter().chain(callers))
            + &values::more(self.callers.len().saturating_sub(CALLERS_SHOWN))
    }

    fn locals(&self, origin: &Origin) -> String {
        let count = u32::from(sources::local_count(origin));
        if count == 0 || sources::moves_frame(origin) {
            return format!("{} has no locals here.", inline(&origin.procedure));
        }
        let state = self.machine.state();
        // The frame pointer is the address of the last local.
        let first = state.frame_pointer() as u32 + 1 - count;
        lines((0..count).map(|i| format!("local {i}: {:?}", state.memory().word(first + i))))
    }

    fn advice(&self) -> String {
        let stack = self.machine.advice().stack();
        let hidden = stack.len().saturating_sub(ADVICE_SHOWN);
        let top: Vec<_> = stack.take(ADVICE_SHOWN).map(|element| element.as_int()).collect();
        if top.is_empty() {
            return "The advice stack is empty.".into();
        }
        format!("Advice: {}{}", values::row(&top), values::more(hidden))
    }
}

pub fn place(origin: &Origin) -> String {
    format!("{}:{} in {}", inline(&origin.file.name), origin.line(), inline(&origin.procedure))
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.collect::<Vec<_>>().join("\n")
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(LINE_CHARACTERS) {
        Some((end, _)) => format!("{}…", inline(&text[..end])),
        None => inline(text),
    }
}
