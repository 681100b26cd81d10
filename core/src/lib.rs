//! The vocabulary of the Septet VM: operations, programs, inputs and outputs.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod accelerator;
mod decorator;
mod digest;
mod field;
mod opcode;
mod operation;
#[doc(hidden)]
pub mod poseidon2;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod rpo;
mod stack;

pub use decorator::{DebugRequest, Decorator, Injector};
pub use digest::{Digest, DigestError};
pub use field::{Felt, FieldElement, MODULUS, StarkField, Word, ZERO_WORD, canonical};
pub use opcode::{Opcode, Route, Shift};
pub use operation::Operation;
pub use program::{Kernel, KernelError, Program};
pub use stack::{StackError, StackInputs, StackOutputs};

/// The number of stack cells that an operation can reach, and the stack's least depth.
pub const STACK_WINDOW: usize = 16;

/// The most cycles that a run may take.
pub const MAX_CYCLES: u64 = u32::MAX as u64;

/// The frame pointer at the start of a program or a `call`, and its least value.
pub const FMP_MIN: u64 = 1 << 30;

/// The frame pointer at the start of a `syscall`.
pub const FMP_SYSCALL: u64 = 1 << 31;

/// The frame pointer stays below this.
pub const FMP_END: u64 = 3 << 30;
