//! Septet, a STARK virtual machine for Miden assembly.

#![forbid(unsafe_code)]

pub mod compiled;
mod run;

pub use run::{Outcome, Run};
pub use septet_assembly::{Assembler, AssemblyError, Excerpt, Library, LibraryError, Source};
pub use septet_core::{
    DebugRequest, Digest, DigestError, Felt, FieldElement, Injector, Kernel, KernelError, MODULUS,
    Program, StackError, StackInputs, StackOutputs, Word,
    program::{Origin, SourceFile},
};
pub use septet_processor::{
    Advice, AdviceInputs, ExecutionError, Fault, Host, HostError, Limits, Memory, MerkleStore,
    State, merkle,
};

/// An assembler with the standard library, to which other libraries and a kernel can be added.
pub fn assembler() -> Assembler {
    Assembler::new().with_library(septet_stdlib::library())
}

/// Assembles a program that may use the standard library.
pub fn assemble(source: impl Into<Source>) -> Result<Program, AssemblyError> {
    assembler().assemble(source)
}
