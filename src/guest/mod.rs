//! RISC-V programs, which come as ELF files.

mod diagnosis;
pub(crate) mod disassemble;
mod run;
pub(crate) mod symbols;

pub use diagnosis::Diagnosis;
pub use run::{GuestOutcome, GuestRun};
pub use symbols::Place;
