//! A guest's failure in the terms of its source.

use std::fmt;

use super::{
    disassemble::disassemble,
    symbols::{Place, Symbols, harmless},
};
use crate::{Guest, GuestError};

/// How Rust starts the report of a panic.
const PANIC: &str = "panicked at ";

/// A [`GuestError`], with what the guest's ELF file says about it. It prints as a report of a few
/// lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What went wrong, and at which address.
    pub error: GuestError,
    /// The instruction there, disassembled.
    pub instruction: Option<String>,
    /// Its function and line, then those of each function that this was inlined into.
    pub places: Vec<Place>,
    /// The call that led to the last of those, if `ra` still points behind it.
    pub caller: Option<Place>,
    /// The place and the message of a panic, as the guest printed them.
    pub panic: Option<String>,
}

impl Diagnosis {
    /// Explains `error`, which a run of `guest` ended with.
    pub fn new(guest: &Guest, error: GuestError) -> Self {
        let (symbols, pc) = (Symbols::new(guest), error.pc);
        let call = error.return_address.wrapping_sub(4);
        let function = |address| symbols.function_at(address).map(|function| function.start);
        let is_outside = function(call).is_some() && function(call) != function(pc);
        Self {
            instruction: guest.word_at(pc).map(|word| disassemble(pc, word)),
            places: symbols.places(pc),
            caller: is_outside.then(|| symbols.places(call).pop()).flatten(),
            panic: last_panic(&error.printed),
            error,
        }
    }
}

fn last_panic(printed: &str) -> Option<String> {
    let mut lines = Vec::from_iter(printed.rsplit_once(PANIC)?.1.trim_end().lines());
    // After the place, `std` prints the message, and then again as it aborts.
    let message = lines.get(1..)?;
    let (first, second) = message.split_at(message.len() / 2);
    if first == second {
        lines.truncate(1 + first.len());
    }
    Some(lines.join("\n"))
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.error)?;
        for (index, line) in self.panic.iter().flat_map(|report| report.lines()).enumerate() {
            write!(f, "\n{} {}", if index == 0 { "panic at" } else { "guest|" }, harmless(line))?;
        }
        self.instruction.iter().try_for_each(|text| write!(f, "\ninstruction: {text}"))?;
        for (index, place) in self.places.iter().enumerate() {
            if *place != Place::default() {
                write!(f, "\n{} {place}", if index == 0 { "in" } else { "inlined into" })?;
            }
        }
        self.caller.iter().try_for_each(|place| write!(f, "\ncalled from {place}"))
    }
}

impl std::error::Error for Diagnosis {}
