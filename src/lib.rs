//! Septet, a STARK virtual machine for Miden assembly.
//!
//! ```
//! use septet::{Demands, ProofOptions, Run, StackInputs};
//!
//! let program = septet::assemble("begin mul add.1 end")?;
//! let inputs = StackInputs::new([6, 7])?;
//! let proved = Run::new(&program).with_inputs(inputs).prove(ProofOptions::default())?;
//! let verdict = Demands::of(&program).verify(&proved.proof)?;
//! assert_eq!(verdict.statement.inputs, StackInputs::new([6, 7])?);
//! assert_eq!(verdict.statement.outputs.values()[0], 43);
//! # Ok::<(), septet::Error>(())
//! ```
//!
//! [`assemble`] makes a [`Program`], and [`assembler`] does so with libraries or a kernel. A [`Run`]
//! gives it inputs, advice and a [`Host`], and executes or proves it. [`Demands`] checks a [`Proof`]
//! and returns the [`Statement`] that it shows; [`verify`] checks one against a whole statement.
//!
//! What is hidden from this reference serves the other Septet crates and the command line, and may change.
//!
//! Proofs are not zero-knowledge: they do not hide the advice.

#![forbid(unsafe_code)]

pub mod compiled;
mod error;
mod guest;
mod run;
#[doc(hidden)]
pub mod tools;

pub use error::Error;
pub use guest::{Diagnosis, GuestOutcome, GuestRun, Place};
pub use run::{Outcome, Run};
pub use septet_air::{
    DecodeError, HashFunction, Preset, Proof, ProofOptions, Statement, UnknownPreset,
};
pub use septet_assembly::{
    Assembler, AssemblyError, Excerpt, Library, LibraryError, Limits as AssemblyLimits, Source,
};
pub use septet_core::{
    DebugRequest, Digest, DigestError, Felt, FieldElement, Injector, Kernel, KernelError, MODULUS,
    Program, StackError, StackInputs, StackOutputs, Word,
    program::{Origin, SourceFile},
};
pub use septet_processor::{
    Advice, AdviceInputs, ConfigError, ElfError, ExecutionError, Fault, Guest, GuestConfig,
    GuestError, GuestFault, Host, HostError, Limits, Memory, MerkleStore, State, merkle,
};
pub use septet_prover::{Optimize, Plan, Progress, ProveError, Proved, Stage, prove_segment};
pub use septet_verifier::{
    DemandError, Demands, TableFault, Verdict, Verified, VerifyError, verify,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/segments.md")]
struct Manual;

/// An assembler with the standard library, to which other libraries and a kernel can be added.
pub fn assembler() -> Assembler {
    Assembler::new().with_library(septet_stdlib::library())
}

/// Assembles a program that may use the standard library.
pub fn assemble(source: impl Into<Source>) -> Result<Program, AssemblyError> {
    assembler().assemble(source)
}
