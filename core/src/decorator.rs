//! Requests to the host. They take no cycle and change no hash.

use crate::Felt;

/// A request that the VM makes of its host between two cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decorator {
    /// Work out advice.
    Advice(Injector),
    /// Show part of the VM's state.
    Debug(DebugRequest),
    /// `emit.<id>`
    Event(u32),
    /// `trace.<id>`
    Trace(u32),
}

/// A computation that the host does on the VM's behalf. The program must check the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Injector {
    /// Adds the parent of the top two words to the Merkle store.
    MerkleNodeMerge,
    /// Pushes the node at `[depth, index, ROOT]`.
    MerkleNodeToStack,
    /// Pushes the advice map's value for a word on the stack.
    MapValueToStack {
        /// Whether the number of elements goes on top.
        include_len: bool,
        /// The cell at which the key starts.
        key_offset: u8,
    },
    /// Pushes the quotient and remainder of two 64-bit numbers.
    U64Div,
    /// Pushes the inverse of an element of the quadratic extension.
    Ext2Inv,
    /// Pushes the coefficients of a polynomial whose values are in memory.
    Ext2Intt,
    /// `adv.push_smtget`
    SmtGet,
    /// `adv.push_smtset`
    SmtSet,
    /// Pushes the value of a key in a sparse Merkle tree.
    SmtPeek,
    /// Pushes the number of leading zeros of the top cell.
    U32Clz,
    /// Pushes the number of trailing zeros of the top cell.
    U32Ctz,
    /// Pushes the number of leading ones of the top cell.
    U32Clo,
    /// Pushes the number of trailing ones of the top cell.
    U32Cto,
    /// Pushes the position of the highest set bit of the top cell.
    ILog2,
    /// Maps the top word to a range of memory.
    MemToMap,
    /// Maps the hash of the top two words to them.
    HdwordToMap {
        /// The domain of that hash.
        domain: Felt,
    },
    /// Maps the digest of the permuted top three words to the top two.
    HpermToMap,
    /// Pushes an RPO Falcon 512 signature of `[PUBLIC_KEY, MESSAGE]`.
    FalconSignature,
    /// For the pointers `[a, m]`, pushes 1 and a square root of `a` modulo `m`, or else 0.
    ModularSqrt,
}

/// The part of the state that a `debug` instruction shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DebugRequest {
    /// The whole stack.
    Stack,
    /// This many cells from the top.
    StackTop(u8),
    /// All memory of the current context.
    Memory,
    /// The words from the first address to the second, inclusive.
    MemoryRange(u32, u32),
    /// Locals of the current procedure.
    Locals {
        /// The first local shown.
        first: u16,
        /// The last local shown.
        last: u16,
        /// How many the procedure has.
        count: u16,
    },
}
