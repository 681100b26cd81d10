//! Everything that components say to each other. Sender and receiver fill in the same struct.
//!
//! A [`Token`] is sent once and received once, so both multiplicities must be bits. A [`Fact`] is
//! true however often it is used, so whoever offers it may choose the multiplicity freely.

use alloc::vec::Vec;

use septet_core::{Felt, STACK_WINDOW};

use crate::{
    cells,
    circuit::{Cell, Cells},
    components::{keccak::Lane, modular},
};

/// The most fields in a message.
pub const MAX_FIELDS: usize = 48;

/// Something that travels on the bus.
pub trait Message: Cells {
    /// What tells it from messages of other kinds.
    const TAG: Tag;
}

/// A message that is sent once and received once.
pub trait Token: Message {}

/// A message that is true however often it is used.
pub trait Fact: Message {}

/// A message with known contents, and how often it is put on the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The kind of message.
    pub tag: Tag,
    /// Positive to put on the bus, negative to take off.
    pub multiplicity: Felt,
    /// Its contents.
    pub fields: Vec<Felt>,
}

impl Entry {
    /// `message`, that many times.
    pub fn new<M: Message<Cell = Felt>>(multiplicity: Felt, message: M) -> Self {
        Self { tag: M::TAG, multiplicity, fields: message.to_cells() }
    }
}

macro_rules! kinds {
    ($($class:ident $name:ident = $tag:literal,)*) => {
        /// The kinds of message. Proofs depend on these numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Tag {
            $(#[doc = concat!("[`", stringify!($name), "`]")] $name = $tag,)*
        }

        impl Tag {
            /// Whether messages of this kind are [`Fact`]s.
            pub fn is_fact(self) -> bool {
                match self {
                    $(Self::$name => stringify!($class) == "Fact",)*
                }
            }
        }

        $(
            impl<T: Cell> Message for $name<T> {
                const TAG: Tag = Tag::$name;
            }

            impl<T: Cell> $class for $name<T> {}

            const _: () = assert!($name::<u64>::COUNT <= MAX_FIELDS);
        )*
    };
}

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
    Token Sha256Start = 15,
    Token Sha256End = 16,
    Fact KeccakTheta = 17,
    Fact KeccakChi = 18,
    Fact Residue = 19,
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

    /// What a call of SHA-256 gives its first round.
    pub struct Sha256Start<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`.
        state: [T; 8],
        /// The message.
        block: [T; 16],
    }

    /// What its last round gives back.
    pub struct Sha256End<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`, modulo 2^32.
        state: [T; 8],
    }

    /// A sheet of Keccak's state, in halves below 2^32, and what follows from it and an effect.
    pub struct KeccakTheta<T> {
        /// Which sheet.
        x: T,
        /// Its lanes.
        lanes: [Lane<T>; 5],
        /// Their `xor`.
        parity: Lane<T>,
        /// The same, rotated left by one.
        rotated_parity: Lane<T>,
        /// Any lane.
        effect: Lane<T>,
        /// The `xor` of each lane and the effect, rotated as step ρ says.
        mixed: [Lane<T>; 5],
    }

    /// Keccak's step χ maps one plane to another, in halves below 2^32.
    pub struct KeccakChi<T> {
        /// The lanes before.
        input: [Lane<T>; 5],
        /// The lanes after.
        output: [Lane<T>; 5],
    }

    /// Two numbers are in limbs below 2^16, and the value is below the modulus.
    pub struct Residue<T> {
        /// The larger.
        modulus: [T; modular::LIMBS],
        /// The smaller.
        value: [T; modular::LIMBS],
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
