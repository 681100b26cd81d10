//! Why and where a run fails.

use std::fmt;

use septet_core::{Digest, FMP_END, FMP_MIN, Opcode, program::Origin};

/// Why a host refuses a request.
pub type HostError = Box<dyn std::error::Error + Send + Sync>;

/// Why a run fails.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// An assertion does not hold. The number is its error code.
    #[error("assertion failed{}", ErrorCode(*.0))]
    Assertion(u32),
    /// An operand or a condition is neither 0 nor 1.
    #[error("expected a binary value, 0 or 1, but found {0}")]
    NotBinary(u64),
    /// An operand does not fit in 32 bits.
    #[error("{value} is not a u32: it is at or above 2^32{}", ErrorCode(*code))]
    NotU32 {
        /// The operand.
        value: u64,
        /// The assertion's error code, or 0.
        code: u32,
    },
    /// Zero has no inverse.
    #[error("division by zero")]
    DivisionByZero,
    /// Zero has no logarithm.
    #[error("zero has no logarithm")]
    LogarithmOfZero,
    /// Memory ends at 2^32.
    #[error("memory address {0} is at or above 2^32")]
    Address(u64),
    /// A range of addresses ends before it starts.
    #[error("the memory range from {0} to {1} ends before it starts")]
    MemoryRange(u32, u32),
    /// The locals of the running procedures do not fit.
    #[error("the frame pointer would be {0}, outside the locals from {FMP_MIN} up to {FMP_END}")]
    FramePointer(u64),
    /// `caller` is for kernel procedures.
    #[error("`caller` works only during a syscall")]
    CallerOutsideSyscall,
    /// A syscall cannot change context again.
    #[error("a {0} cannot be made during a syscall")]
    CallInSyscall(Opcode),
    /// The target of a `syscall` is not in the kernel.
    #[error("the kernel does not export the procedure {0:?}")]
    NotInKernel(Digest),
    /// No procedure of the program has this hash.
    #[error("no procedure has the hash {0:?}")]
    UnknownProcedure(Digest),
    /// A called procedure left more than sixteen cells.
    #[error("a called procedure must return with a stack depth of 16, not {0}")]
    DepthOnReturn(usize),
    /// The program reads more advice than there is.
    #[error("the advice stack has too few elements: {needed} needed, {available} left")]
    AdviceExhausted {
        /// How many the operation reads.
        needed: usize,
        /// How many there are.
        available: usize,
    },
    /// The advice map lacks a key.
    #[error("the advice map has no key {0:?}")]
    AdviceKey(Digest),
    /// An advice injector was given something that it cannot work with.
    #[error("cannot work out the advice: {0}")]
    Injector(&'static str),
    /// A Merkle path has between 1 and 64 levels.
    #[error("Merkle depth {0} is not between 1 and 64")]
    MerkleDepth(u64),
    /// A level of a Merkle tree has fewer nodes.
    #[error("a Merkle tree has no index {index} at depth {depth}")]
    MerkleIndex {
        /// The level.
        depth: u64,
        /// The position on it.
        index: u64,
    },
    /// The Merkle store lacks a tree, or a part of it.
    #[error("the Merkle store has no node at depth {depth}, index {index} under the root {root:?}")]
    MerkleNode {
        /// The root of the tree.
        root: Digest,
        /// The level.
        depth: u8,
        /// The position on it.
        index: u64,
    },
    /// A node is not where the program says.
    #[error("the Merkle tree {root:?} does not hold {node:?} at index {index}{}", ErrorCode(*code))]
    MerklePath {
        /// The root of the tree.
        root: Digest,
        /// The value that the program expects.
        node: Digest,
        /// Its position on its level.
        index: u64,
        /// The assertion's error code, or 0.
        code: u32,
    },
    /// A FRI folding has four segments.
    #[error("FRI domain segment {0} is not between 0 and 3")]
    FriSegment(u64),
    /// The value that the last FRI layer gave is not among this layer's.
    #[error("the queried FRI value differs from the one folded from the previous layer")]
    FriMismatch,
    /// Modular arithmetic takes operands below the modulus.
    #[error("an operand is not below its modulus")]
    NotReduced,
    /// A divisor shares a factor with the modulus.
    #[error("the divisor has no inverse under this modulus")]
    NotInvertible,
    /// An accelerator cannot read a word twice in one time slot.
    #[error("the sum that a product is added to overlaps the modulus")]
    Overlap,
    /// `ACCEL` names a function that does not exist.
    #[error("no accelerator function has the id {0}")]
    UnknownAccelerator(u64),
    /// The run wants more than its [`Limits`](crate::Limits) allow.
    #[error("the run exceeds its limit of {limit} {resource}")]
    Limit {
        /// What ran out, in the plural.
        resource: &'static str,
        /// How many are allowed.
        limit: u64,
    },
    /// The host refused a request.
    #[error("the host failed: {0}")]
    Host(HostError),
}

impl Fault {
    #[cold]
    pub(crate) fn limit(resource: &'static str, limit: usize) -> Self {
        Self::Limit { resource, limit: limit as u64 }
    }
}

struct ErrorCode(u32);

impl ErrorCode {
    /// The code of `std::collections::smt`: "SMT" and 1, in bytes.
    const SHARED_LEAF: u32 = 0x534d_5401;
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => Ok(()),
            code @ Self::SHARED_LEAF => write!(
                f,
                " (error code {code}): the key's leaf holds another key, or the advice for it is \
                 wrong. `std::collections::smt` keeps one key in a leaf; use \
                 `std::collections::smt_multi` for several"
            ),
            code => write!(f, " (error code {code})"),
        }
    }
}

/// A failed run: its cause, its cycle, its source line and the procedures that led there.
#[derive(Debug, thiserror::Error)]
#[error("cycle {}: {}{}", .0.cycle, .0.fault, .0)]
pub struct ExecutionError(Box<Failure>);

#[derive(Debug)]
struct Failure {
    fault: Fault,
    cycle: u64,
    origin: Option<Origin>,
    callers: Vec<Origin>,
    omitted_callers: usize,
}

impl ExecutionError {
    /// Runaway recursion has millions of callers.
    const MAX_CALLERS: usize = 32;

    pub(crate) fn new(
        fault: Fault,
        cycle: u64,
        origin: Option<&Origin>,
        callers: &[&Origin],
    ) -> Self {
        Self(Box::new(Failure {
            fault,
            cycle,
            origin: origin.cloned(),
            callers: callers.iter().take(Self::MAX_CALLERS).copied().cloned().collect(),
            omitted_callers: callers.len().saturating_sub(Self::MAX_CALLERS),
        }))
    }

    /// The cause.
    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The number of cycles that ran before it.
    pub fn cycle(&self) -> u64 {
        self.0.cycle
    }

    /// The instruction that failed.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// The nearest of the instructions that led to it, innermost first.
    pub fn callers(&self) -> &[Origin] {
        &self.0.callers
    }

    /// How many callers there are beyond [`Self::callers`].
    pub fn omitted_callers(&self) -> usize {
        self.0.omitted_callers
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let callers = self.callers.iter().map(|caller| ("called from", caller));
        for (role, at) in self.origin.iter().map(|origin| ("at", origin)).chain(callers) {
            // A name must not add a line of its own.
            let [file, procedure] = [&at.file.name, &at.procedure]
                .map(|name| name.replace(char::is_control, "\u{fffd}"));
            write!(f, "\n  {role} {file}:{} in {procedure}", at.line())?;
        }
        match self.omitted_callers {
            0 => Ok(()),
            count => write!(f, "\n  and {count} more callers"),
        }
    }
}
