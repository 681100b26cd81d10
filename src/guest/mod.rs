//! RISC-V programs, which come as ELF files.

mod run;

pub use run::{GuestOutcome, GuestRun};
