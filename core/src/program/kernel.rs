//! The set of procedures that `syscall` may reach.

use alloc::vec::Vec;

use crate::Digest;

/// The hashes of a kernel's exported procedures. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Kernel(Vec<Digest>);

/// Why procedures cannot be a kernel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KernelError {
    /// There are too many.
    #[error("a kernel exports at most {max} procedures, not {0}", max = Kernel::MAX_PROCEDURES)]
    TooLarge(usize),
}

impl Kernel {
    /// The most procedures in a kernel.
    pub const MAX_PROCEDURES: usize = 255;

    /// The kernel of these procedures. Their order and repeats do not matter.
    pub fn new(procedures: impl IntoIterator<Item = Digest>) -> Result<Self, KernelError> {
        let mut procedures: Vec<Digest> = procedures.into_iter().collect();
        procedures.sort_unstable();
        procedures.dedup();
        if procedures.len() > Self::MAX_PROCEDURES {
            return Err(KernelError::TooLarge(procedures.len()));
        }
        Ok(Self(procedures))
    }

    /// The hashes, in increasing order.
    pub fn procedures(&self) -> &[Digest] {
        &self.0
    }

    /// The index of a procedure in [`Self::procedures`].
    #[doc(hidden)]
    pub fn position(&self, procedure: Digest) -> Option<usize> {
        self.0.binary_search(&procedure).ok()
    }
}
