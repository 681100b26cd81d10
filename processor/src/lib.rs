//! The interpreter and trace builder of the Septet VM.
//!
//! A [`Machine`] runs a program cycle by cycle. It asks a [`Host`] for what the program cannot
//! work out itself, and tells a [`CycleObserver`] what it does. It accepts exactly the runs that can
//! be proved.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#![forbid(unsafe_code)]

mod advice;
#[doc(hidden)]
pub mod components;
mod error;
mod extension;
mod field;
mod fill;
mod host;
mod limits;
mod machine;
mod memory;
mod observer;
mod operands;
#[doc(hidden)]
pub mod riscv;
mod segment;
mod stack;
mod state;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod trace;

pub use advice::{Advice, AdviceInputs};
pub use error::{ExecutionError, Fault, HostError};
pub use field::MemoryWord;
pub use host::Host;
pub use limits::Limits;
#[doc(hidden)]
pub use machine::{CycleObserver, Machine, Step};
pub use memory::Memory;
pub use miden_crypto::merkle::{self, store::MerkleStore};
#[doc(hidden)]
pub use observer::{Observer, Touch};
pub use riscv::{ConfigError, ElfError, Guest, GuestConfig, GuestError, GuestFault};
pub use stack::Window;
pub use state::State;
