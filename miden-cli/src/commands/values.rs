//! The stack and the memory as text, for the debugger and the REPL.

use septet::State;

/// The visible cells, top first, and how many lie below them.
pub fn stack_top(state: &State) -> String {
    row(state.window()) + &more(state.depth() - state.window().len())
}

pub fn row(cells: &[u64]) -> String {
    cells.iter().map(u64::to_string).collect::<Vec<_>>().join(" ")
}

/// The end of a list from which `count` items are left out.
pub fn more(count: usize) -> String {
    if count == 0 { String::new() } else { format!(" (and {count} more)") }
}

pub fn word(state: &State, address: u32) -> String {
    let note = if state.memory().is_written(address) { "" } else { " (never written)" };
    format!("{address}: {:?}{note}", state.memory().word(address))
}

pub fn memory(state: &State) -> String {
    let written = state.memory().written().into_iter();
    let lines: Vec<_> = written.map(|(address, _)| word(state, address)).collect();
    if lines.is_empty() { "No memory has been written.".into() } else { lines.join("\n") }
}
