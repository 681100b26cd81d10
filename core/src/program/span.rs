//! A run of operations without control flow.

use alloc::vec::Vec;

use super::{Batch, OriginId, batch};
use crate::{Decorator, Digest, Felt, FieldElement, Operation, rpo};

/// A decorator and its place in a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoration {
    /// The index of the operation that it precedes; the number of operations if it comes last.
    pub before: usize,
    /// The request.
    pub decorator: Decorator,
    /// The instruction that made it.
    pub origin: OriginId,
}

/// Collects the contents of a [`Span`].
#[derive(Clone, Debug, Default)]
pub struct SpanBuilder {
    operations: Vec<Operation>,
    origins: Vec<OriginId>,
    decorations: Vec<Decoration>,
}

impl SpanBuilder {
    /// Appends an operation.
    ///
    /// # Panics
    /// If it is a control operation: those come from the shape of the tree.
    pub fn push(&mut self, operation: Operation, origin: OriginId) {
        assert!(!operation.opcode().is_control(), "{operation} cannot stand in a span");
        self.operations.push(operation);
        self.origins.push(origin);
    }

    /// Appends a decorator.
    pub fn decorate(&mut self, decorator: Decorator, origin: OriginId) {
        self.decorations.push(Decoration { before: self.operations.len(), decorator, origin });
    }

    /// The number of operations and decorators so far.
    pub fn len(&self) -> usize {
        self.operations.len() + self.decorations.len()
    }

    /// Whether there is neither an operation nor a decorator.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Packs the operations. A span may have none.
    pub fn finish(self) -> Span {
        Span { batches: batch::pack(&self.operations), contents: self }
    }
}

/// A run of operations without control flow: a leaf of the program's tree.
///
/// It takes a `SPAN` cycle, one for each operation, a `RESPAN` between batches, and an `END`.
#[derive(Clone, Debug)]
pub struct Span {
    contents: SpanBuilder,
    batches: Vec<Batch>,
}

impl Span {
    /// The operations, in order.
    pub fn operations(&self) -> &[Operation] {
        &self.contents.operations
    }

    /// The origin of each operation.
    pub fn origins(&self) -> &[OriginId] {
        &self.contents.origins
    }

    /// The decorators, in order.
    pub fn decorations(&self) -> &[Decoration] {
        &self.contents.decorations
    }

    /// The operations as they are hashed. There is at least one batch.
    pub fn batches(&self) -> &[Batch] {
        &self.batches
    }

    /// Absorbs the batches. The last one holds the only `Close`, so no padding is needed.
    pub(super) fn digest(&self) -> Digest {
        let absorb = |mut state: rpo::State, batch: &Batch| {
            state[rpo::RATE].copy_from_slice(&batch.slots.map(Felt::new));
            rpo::permute(state)
        };
        rpo::digest(&self.batches.iter().fold([Felt::ZERO; 12], absorb)).into()
    }
}
