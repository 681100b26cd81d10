//! Where a run stops. A hit depends only on a cycle and the one before it, so that going
//! backwards finds the same hits as going forwards.

use std::{collections::BTreeMap, fmt, ptr};

use septet::{Origin, tools::machine::MemoryWord};

use super::{timeline::Timeline, view::place};
use crate::error::Error;

pub enum Breakpoint<'p> {
    Instruction(&'p Origin),
    Cycle(u64),
    Change(u32),
}

impl fmt::Display for Breakpoint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Instruction(origin) => f.write_str(&place(origin)),
            Self::Cycle(cycle) => write!(f, "cycle {cycle}"),
            Self::Change(address) => write!(f, "a change at address {address}"),
        }
    }
}

/// The callers, outermost first, and then the next cycle's instruction if it has one.
pub fn path<'p>(timeline: &Timeline<'p>) -> Vec<&'p Origin> {
    timeline.machine().callers().into_iter().rev().chain(timeline.instruction()).collect()
}

/// What breakpoints look at in one cycle.
pub struct Sample<'p> {
    clock: u64,
    context: u32,
    path: Vec<&'p Origin>,
    watched: BTreeMap<u32, MemoryWord>,
}

impl Sample<'_> {
    /// The depth of the outermost instruction that starts at this cycle, if any does.
    pub fn entered(&self, before: &Self) -> Option<usize> {
        let kept = self.path.iter().zip(&before.path).take_while(|&(&a, &b)| ptr::eq(a, b)).count();
        (kept < self.path.len()).then_some(kept)
    }
}

pub struct Hit {
    pub clock: u64,
    /// The depth of the instruction to show, if the reason names one.
    pub depth: Option<usize>,
    pub reason: Option<String>,
}

#[derive(Default)]
pub struct Breakpoints<'p> {
    by_number: BTreeMap<usize, Breakpoint<'p>>,
    last_number: usize,
}

impl<'p> Breakpoints<'p> {
    pub fn is_empty(&self) -> bool {
        self.by_number.is_empty()
    }

    /// Returns the new line of the list.
    pub fn add(&mut self, breakpoint: Breakpoint<'p>) -> String {
        self.last_number += 1;
        let line = describe(self.last_number, &breakpoint);
        self.by_number.insert(self.last_number, breakpoint);
        line
    }

    /// Deletes one, or all.
    pub fn delete(&mut self, number: Option<usize>) -> Result<(), Error> {
        match number {
            None => self.by_number.clear(),
            Some(number) if self.by_number.remove(&number).is_some() => {}
            Some(number) => return Err(Error::Failed(format!("there is no breakpoint {number}"))),
        }
        Ok(())
    }

    pub fn list(&self) -> String {
        let lines: Vec<_> = self.by_number.iter().map(|(&n, at)| describe(n, at)).collect();
        if lines.is_empty() { "There are no breakpoints.".into() } else { lines.join("\n") }
    }

    /// The path takes time to work out, so it is left empty unless something needs it.
    pub fn sample(&self, timeline: &Timeline<'p>, needs_path: bool) -> Sample<'p> {
        let state = timeline.machine().state();
        let (mut needs_path, mut watched) = (needs_path, BTreeMap::new());
        for breakpoint in self.by_number.values() {
            match *breakpoint {
                Breakpoint::Instruction(_) => needs_path = true,
                Breakpoint::Change(at) => _ = watched.insert(at, state.memory().word(at)),
                Breakpoint::Cycle(_) => {}
            }
        }
        let path = if needs_path { path(timeline) } else { Vec::new() };
        Sample { clock: state.clock(), context: state.context(), path, watched }
    }

    pub fn hit(&self, before: &Sample<'p>, now: &Sample<'p>) -> Option<Hit> {
        self.by_number.iter().find_map(|(&number, breakpoint)| {
            let (depth, detail) = match *breakpoint {
                Breakpoint::Instruction(origin) => {
                    // Each inlined copy of an instruction has an origin of its own.
                    let is_it =
                        |at: &Origin| at.bytes == origin.bytes && at.file.name == origin.file.name;
                    let mut depths = now.entered(before)?..now.path.len();
                    (Some(depths.find(|&depth| is_it(now.path[depth]))?), String::new())
                }
                Breakpoint::Cycle(cycle) => (cycle == now.clock).then(Default::default)?,
                Breakpoint::Change(address) => {
                    let (old, new) = (before.watched[&address], now.watched[&address]);
                    let has_changed = old != new && before.context == now.context;
                    has_changed.then(|| (None, format!(", from {old:?} to {new:?}")))?
                }
            };
            let reason = Some(describe(number, breakpoint) + &detail);
            Some(Hit { clock: now.clock, depth, reason })
        })
    }
}

fn describe(number: usize, breakpoint: &Breakpoint<'_>) -> String {
    format!("Breakpoint {number}: {breakpoint}")
}
