//! One error for a caller that does several things.

use crate::{
    AssemblyError, ConfigError, DecodeError, DemandError, DigestError, ElfError, ExecutionError,
    GuestError, LibraryError, ProveError, StackError, UnknownPreset, VerifyError,
    compiled::FormatError,
};

/// The error of any stage, so that `?` works from assembling to verifying.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source does not assemble.
    #[error(transparent)]
    Assembly(#[from] AssemblyError),
    /// A library cannot be made or read.
    #[error(transparent)]
    Library(#[from] LibraryError),
    /// A compiled program cannot be written or read.
    #[error(transparent)]
    Format(#[from] FormatError),
    /// A value is no field element.
    #[error(transparent)]
    Stack(#[from] StackError),
    /// A text is no hash.
    #[error(transparent)]
    Digest(#[from] DigestError),
    /// A text is no security level.
    #[error(transparent)]
    Preset(#[from] UnknownPreset),
    /// A run without a proof failed.
    #[error(transparent)]
    Execution(#[from] ExecutionError),
    /// A file is no guest.
    #[error(transparent)]
    Elf(#[from] ElfError),
    /// A guest's configuration is refused.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A guest's run without a proof failed.
    #[error(transparent)]
    Guest(#[from] GuestError),
    /// A run could not be proved.
    #[error(transparent)]
    Prove(#[from] ProveError),
    /// Bytes are no proof.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// A proof does not show its statement.
    #[error(transparent)]
    Verify(#[from] VerifyError),
    /// A proof does not meet the verifier's demands.
    #[error(transparent)]
    Demand(#[from] DemandError),
}
