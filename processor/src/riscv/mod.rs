//! The RISC-V core: RV32IM with the custom instructions of OpenVM 2.0.
//!
//! A [`Guest`] is loaded from an ELF file. A [`Machine`] runs it, and accepts exactly the runs that
//! can be proved. A [`Recorder`] writes a run down in [`Segment`]s for the prover.

mod advice;
mod algebra;
mod codec;
mod config;
mod config_file;
mod decode;
mod elf;
mod error;
mod extensions;
mod guest;
mod hints;
mod image;
mod leftovers;
mod machine;
mod paged;
mod pairing;
mod recorder;
mod segment;
mod traces;

pub use self::{
    config::{ConfigError, GuestConfig},
    decode::{Action, Decoded, decode},
    elf::ElfError,
    error::{GuestError, GuestFault},
    guest::Guest,
    machine::{Machine, Printer, Watcher},
    recorder::Recorder,
    segment::{Access, CodeRow, NodeRow, PageRow, Refresh, Segment, Step},
};
