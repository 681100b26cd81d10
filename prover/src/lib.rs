//! The vectorised STARK prover of the Septet VM.

pub mod kernels;

#[doc(hidden)]
pub mod reference;
