//! The host of the command line: it prints what `trace` and `debug` ask for.

use std::ops::RangeInclusive;

use septet::{DebugRequest, Host, State};

use crate::terminal;

/// In a longer range of memory, only the words that were written are shown.
const FULL_RANGE: u32 = 256;

#[derive(Clone, Copy, clap::Args)]
pub struct Console {
    /// Print a line for each `trace` instruction
    #[arg(short, long)]
    tracing: bool,
    /// Print what `debug` instructions ask for
    #[arg(short, long)]
    debug: bool,
}

impl Console {
    pub fn is_silent(self) -> bool {
        !self.tracing && !self.debug
    }
}

// Output that is lost here is lost again, and reported, when the command prints its result.
impl Host for Console {
    fn trace(&mut self, id: u32, state: &State) {
        if self.tracing {
            _ = terminal::print(&format!("Trace {id} {}", moment(state)));
        }
    }

    fn debug(&mut self, request: DebugRequest, state: &State) {
        if !self.debug {
            return;
        }
        let (subject, lines) = match request {
            DebugRequest::StackTop(count) => ("Stack", stack(state, count.into())),
            DebugRequest::Memory => ("Memory", memory(state, 0..=u32::MAX)),
            DebugRequest::MemoryRange(first, last) => ("Memory", memory(state, first..=last)),
            DebugRequest::Locals { first, last, count } => {
                ("Locals", locals(state, first, last, count))
            }
            _ => ("Stack", stack(state, usize::MAX)),
        };
        _ = terminal::print(&format!("{subject} {}:{}", moment(state), lines.concat()));
    }
}

fn moment(state: &State) -> String {
    format!("before cycle {}, in context {}", state.clock(), state.context())
}

fn stack(state: &State, count: usize) -> Vec<String> {
    let cells = state.stack().iter().take(count).enumerate();
    let hidden = state.stack().len().saturating_sub(count);
    let rest = (hidden > 0).then(|| format!("\n        and {hidden} more"));
    cells.map(|(index, cell)| format!("\n{index:>6}: {cell}")).chain(rest).collect()
}

fn memory(state: &State, range: RangeInclusive<u32>) -> Vec<String> {
    let addresses: Vec<u32> = if range.end().saturating_sub(*range.start()) < FULL_RANGE {
        range.collect()
    } else {
        let written = state.memory().written().into_iter().map(|(address, _)| address);
        written.filter(|address| range.contains(address)).collect()
    };
    addresses.into_iter().map(|at| format!("\n{at:>12}: {:?}", state.memory().word(at))).collect()
}

fn locals(state: &State, first: u16, last: u16, count: u16) -> Vec<String> {
    // The frame pointer is the address of the last local.
    let base = state.frame_pointer() as u32 + 1 - u32::from(count);
    let word = |index: u16| state.memory().word(base + u32::from(index));
    let indices = (first..=last).take_while(|&index| index < count);
    indices.map(|index| format!("\n{index:>6}: {:?}", word(index))).collect()
}
