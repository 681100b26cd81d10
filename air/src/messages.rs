//! The messages that several families of components share. A family's own lie beside it.

use septet_core::STACK_WINDOW;

pub use crate::circuit::bus::{Entry, Fact, MAX_FIELDS, Message, Tag, Token};
use crate::{cells, circuit::bus::kinds};

kinds! {
    Fact Block = 1,
    Fact BlockHash = 2,
    Fact OpGroup = 3,
    Fact KernelProcedure = 4,
    Token Continuation = 5,
    Token SavedContext = 6,
    Token Overflow = 7,
    Token Delegation = 8,
    Token MemoryAccess = 9,
    Token MemoryCell = 10,
    Fact Permutation = 11,
    Fact Bitwise = 12,
    Fact FramePointer = 13,
    Fact Range16 = 14,
}

cells! {
    /// The code at `address` opens a block, or goes on with a span.
    pub struct Block<T> {
        /// Where the decoder finds it.
        address: T,
        /// The operation that enters it.
        opcode: T,
        /// The address of the first child. For a batch, that of its second slot.
        first: T,
        /// The address of the second child. For a batch, its first group.
        second: T,
    }

    /// The block at `address` has this hash.
    pub struct BlockHash<T> {
        /// Where the block starts.
        address: T,
        /// Its hash.
        digest: [T; 4],
    }

    /// A slot of a batch holds this group of operations, or this immediate.
    pub struct OpGroup<T> {
        /// The slot.
        address: T,
        /// What it holds.
        value: T,
    }

    /// The kernel exports a procedure.
    pub struct KernelProcedure<T> {
        /// Its hash.
        digest: [T; 4],
    }

    /// An entry of the block stack: what the decoder does once a block has ended.
    pub struct Continuation<T> {
        /// Unique in the whole run.
        id: T,
        /// The entry below.
        below: T,
        /// The code address at which to resume.
        pc: T,
        /// The terminator with which to resume.
        group: T,
    }

    /// The registers that a call hides until it ends.
    pub struct SavedContext<T> {
        /// The continuation of the call, which no other block shares.
        frame: T,
        /// The caller's context.
        context: T,
        /// Its frame pointer.
        fmp: T,
        /// The address of its procedure.
        procedure: T,
        /// The depth of its stack.
        depth: T,
        /// The top of its overflow.
        overflow: T,
    }

    /// A stack cell below the sixteen visible ones.
    pub struct Overflow<T> {
        /// Unique in the whole run. Entry 0 is the endless zeros under every stack.
        id: T,
        /// The value of the cell.
        value: T,
        /// The entry below.
        below: T,
        /// The depth of the stack without this entry.
        depth: T,
    }

    /// An operation that the core leaves to another component.
    pub struct Delegation<T> {
        /// Which one.
        opcode: T,
        /// The immediate of `ACCEL`, or 0.
        function: T,
        /// The context whose memory it may access.
        context: T,
        /// The cycle.
        clk: T,
        /// The visible stack before, top first.
        before: [T; STACK_WINDOW],
        /// The visible stack after.
        after: [T; STACK_WINDOW],
    }

    /// A read or write of one word.
    pub struct MemoryAccess<T> {
        /// 1 if element 0 may change.
        writes_first: T,
        /// 1 if elements 1 to 3 may change.
        writes_rest: T,
        /// Whose memory.
        context: T,
        /// Which word.
        address: T,
        /// `4 * (clk + 1) + slot`, with a slot below 4.
        time: T,
        /// The word afterwards.
        word: [T; 4],
    }

    /// A word as its last access left it.
    pub struct MemoryCell<T> {
        /// Whose memory.
        context: T,
        /// Which word.
        address: T,
        /// When that access was; 0 if there has been none.
        time: T,
        /// The contents.
        word: [T; 4],
    }

    /// RPO maps `input` to `output`.
    pub struct Permutation<T> {
        /// The state before.
        input: [T; 12],
        /// The state after.
        output: [T; 12],
    }

    /// Two numbers are below 2^32, and `result` is their `and` or `xor`.
    pub struct Bitwise<T> {
        /// 0 for `and`, 1 for `xor`.
        is_xor: T,
        /// One operand.
        left: T,
        /// The other.
        right: T,
        /// The outcome.
        result: T,
    }

    /// A value lies in `[2^30, 3 * 2^30)`.
    pub struct FramePointer<T> {
        /// The value.
        value: T,
    }

    /// A value is below 2^16.
    pub struct Range16<T> {
        /// The value.
        value: T,
    }
}

/// The accesses to one word that a cycle has time for.
pub const SLOTS_PER_CYCLE: u64 = 4;

/// The time of an access in cycle `clk`.
pub fn access_time<T>(clk: T, slot: u64) -> T
where
    T: core::ops::Add<u64, Output = T> + core::ops::Mul<u64, Output = T>,
{
    clk * SLOTS_PER_CYCLE + (SLOTS_PER_CYCLE + slot)
}
