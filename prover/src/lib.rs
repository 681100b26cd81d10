//! The vectorised STARK prover of the Septet VM.
//!
//! [`prove`] runs a program and proves the run. A [`Prover`] does the same with limits and a
//! progress report. With a logger at level `info`, each stage reports its time.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#[doc(hidden)]
pub mod kernels;
mod pipeline;
mod planner;
#[cfg(any(test, feature = "reference"))]
#[doc(hidden)]
pub mod reference;
#[doc(hidden)]
pub mod table;

pub use kernels::IsaError;
#[doc(hidden)]
pub use pipeline::{Backend, GuestCore, strip};
pub use pipeline::{Plan, Progress, ProveError, Proved, Prover, Stage, prove, prove_segment};
pub use planner::Optimize;
#[doc(hidden)]
pub use planner::cost;
