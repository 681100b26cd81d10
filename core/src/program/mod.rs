//! A program is a Merkle tree of blocks. Its root's hash is the program hash.

mod batch;
mod forest;
mod kernel;
mod origin;
mod span;

use alloc::sync::Arc;

pub use batch::{BATCH_SLOTS, Batch, GROUP_BASE, GROUP_OPS, Terminator};
#[doc(hidden)]
pub use forest::{Forest, Node, NodeId};
pub use kernel::{Kernel, KernelError};
pub use origin::{Origin, OriginId, SourceFile};
pub use span::{Decoration, Span, SpanBuilder};

use crate::Digest;

/// An assembled program, with the kernel that it may call. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Program {
    forest: Arc<Forest>,
    root: NodeId,
    kernel: Kernel,
}

impl Program {
    /// The program that starts at `root`. The forest holds the kernel's procedures too.
    #[doc(hidden)]
    pub fn new(forest: Forest, root: NodeId, kernel: Kernel) -> Self {
        Self { forest: Arc::new(forest), root, kernel }
    }

    /// The hash by which a proof names this program.
    pub fn hash(&self) -> Digest {
        self.forest.digest(self.root)
    }

    /// The procedures that `syscall` may reach.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// All the blocks.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The block at which a run starts.
    #[doc(hidden)]
    pub fn root(&self) -> NodeId {
        self.root
    }
}
