//! Where a guest's run stops.

use std::{collections::BTreeSet, path::Path};

use septet::{
    Guest,
    tools::riscv::{Machine, Symbols},
};

use crate::{commands::debug::command::Place, error::Error};

enum Condition {
    Addresses(BTreeSet<u32>),
    Cycle(u64),
    /// An address, and the word that was last seen there.
    Change(u32, u32),
}

#[derive(Default)]
pub struct Breakpoints {
    /// Each with its number and its line in the list.
    all: Vec<(usize, String, Condition)>,
    added: usize,
}

impl Breakpoints {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// A line without a file is in the file of the instruction at `pc`.
    pub fn add(
        &mut self,
        place: Place<'_>,
        (guest, symbols): (&Guest, &Symbols<'_>),
        pc: u32,
    ) -> Result<String, Error> {
        let (text, condition) = match place {
            Place::Address(address) if guest.word_at(address).is_none() => {
                return Err(Error::Failed(format!("no instruction is at {address:#010x}")));
            }
            Place::Address(at) => (format!("{at:#010x}"), Condition::Addresses([at].into())),
            Place::Procedure(name) => in_function(symbols, name)?,
            Place::Line { file, line } => {
                at_line(guest, symbols, file.or(symbols.line_at(pc).map(|(file, _)| file)), line)?
            }
            Place::Cycle(cycle) => (format!("cycle {cycle}"), Condition::Cycle(cycle)),
            Place::Change(at) => {
                (format!("a change of the word at {:#010x}", at & !3), Condition::Change(at, 0))
            }
        };
        self.added += 1;
        let text = format!("Breakpoint {}: {text}", self.added);
        self.all.push((self.added, text.clone(), condition));
        Ok(text)
    }

    pub fn delete(&mut self, number: Option<usize>) -> Result<(), Error> {
        if let Some(number) = number.filter(|&it| self.all.iter().all(|each| each.0 != it)) {
            return Err(Error::Failed(format!("there is no breakpoint {number}")));
        }
        self.all.retain(|each| number.is_some_and(|number| each.0 != number));
        Ok(())
    }

    pub fn list(&self) -> String {
        let lines = Vec::from_iter(self.all.iter().map(|(_, text, _)| text.as_str()));
        if lines.is_empty() { "No breakpoints.".into() } else { lines.join("\n") }
    }

    /// The first breakpoint that `machine` is at. A change counts since the last time that this
    /// was asked.
    pub fn hit(&mut self, machine: &Machine<'_>) -> Option<String> {
        self.all.iter_mut().fold(None, |first, (_, text, condition)| {
            let holds = match condition {
                Condition::Addresses(addresses) => addresses.contains(&machine.pc),
                Condition::Cycle(cycle) => *cycle == machine.cycles(),
                Condition::Change(address, seen) => {
                    let word = machine.word(*address).unwrap_or(0);
                    std::mem::replace(seen, word) != word
                }
            };
            first.or_else(|| holds.then(|| text.clone()))
        })
    }
}

/// The functions with this very name, or else all whose path ends in it.
fn in_function(symbols: &Symbols<'_>, name: &str) -> Result<(String, Condition), Error> {
    let (all, tail) = (symbols.functions().iter(), format!("::{name}"));
    let mut found = Vec::from_iter(all.clone().filter(|function| function.name() == name));
    if found.is_empty() {
        found.extend(all.filter(|function| function.name().ends_with(&tail)));
    }
    let text = match found[..] {
        [] => return Err(Error::Failed(format!("no function is named `{name}`; is it inlined?"))),
        [only] => only.name().into(),
        _ => format!("{} functions named {name}", found.len()),
    };
    Ok((text, Condition::Addresses(found.iter().map(|function| function.start).collect())))
}

/// The first line from `line` on that has instructions.
fn at_line(
    guest: &Guest,
    symbols: &Symbols<'_>,
    file: Option<&str>,
    line: usize,
) -> Result<(String, Condition), Error> {
    let refusal = |problem: &str| Error::Failed(problem.into());
    if symbols.lines().next().is_none() {
        return Err(refusal("the ELF file has no source lines; build it with debug information"));
    }
    let file = file.ok_or_else(|| refusal("this instruction has no source; write FILE:LINE"))?;
    let later = Vec::from_iter(symbols.lines().filter(|&(address, (path, number))| {
        number as usize >= line
            && Path::new(path).ends_with(file)
            && guest.word_at(address).is_some()
    }));
    let first = later.iter().map(|&(_, (_, number))| number).min();
    let first = first.ok_or_else(|| refusal(&format!("{file} has no code from line {line} on")))?;
    let addresses = later.iter().filter(|(_, (_, number))| *number == first).map(|row| row.0);
    Ok((format!("{file}:{first}"), Condition::Addresses(addresses.collect())))
}
