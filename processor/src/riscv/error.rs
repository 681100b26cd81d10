//! Why and where a guest's run fails.

use septet_air::components::rv::{hint::MAX_WORDS, xorin::MAX_BYTES};

/// Why a guest's run fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum GuestFault {
    #[error("the guest ended with exit code {0}")]
    ExitCode(u32),
    #[error("illegal instruction {0:#010x}")]
    Illegal(u32),
    #[error("the run goes on at {0:#010x}, where no instruction is")]
    NoCode(u32),
    #[error("address {address:#010x} is not a multiple of {size}")]
    Misaligned { address: u32, size: u32 },
    #[error("address {0:#010x} is beyond the 512 MiB of memory")]
    Address(u64),
    #[error("the guest reveals a word at offset {offset}, but its output has {size} bytes")]
    Output { offset: u32, size: usize },
    #[error("the guest asks for another item of input, but all {0} have been read")]
    NoInput(usize),
    #[error("the guest reads past the end of its hints")]
    NoHint,
    #[error("`hintbuffer` takes 1 to {MAX_WORDS} words, not {0}")]
    HintLength(u32),
    #[error("`xorin` takes a multiple of 4 up to {MAX_BYTES} bytes, not {0}")]
    XorinLength(u32),
    #[error("`openvm.toml` lists no {what} with the index {index}")]
    Unlisted { what: &'static str, index: usize },
    #[error("the guest sets up another modulus or curve than `openvm.toml` lists at the index {0}")]
    Setup(usize),
    #[error("the divisor has no inverse, or the points have no sum in affine coordinates")]
    NotInvertible,
    #[error("`iseqmod` takes only numbers below the modulus")]
    NotReduced,
    #[error("cannot work out the hint: {0}")]
    Hint(&'static str),
    #[error("the operating system gives no random numbers")]
    NoRandomness,
    #[error("the run exceeds the limit of {0} cycles")]
    CycleLimit(u64),
    #[error("the run exceeds the limit of {0} words of memory, at 16 bytes each")]
    MemoryLimit(usize),
    #[error("the run exceeds the limit of {0} steps of work in hints")]
    HintLimit(u64),
}

/// A failed run of a guest. It has no proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} (at {pc:#010x}, in cycle {cycle})")]
#[non_exhaustive]
pub struct GuestError {
    /// What went wrong.
    pub fault: GuestFault,
    /// The address of the instruction. If the run left the code, that of the one that did.
    pub pc: u32,
    /// The cycles before it.
    pub cycle: u64,
    /// What `ra` held, which usually points into the caller.
    pub return_address: u32,
    /// The end of what the guest has printed, such as the message of a panic.
    pub printed: String,
}
