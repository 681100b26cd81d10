//! A program as bytes: the contents of a `.masb` file.
//!
//! After the magic number and the version come the source files, the origins, the blocks, the root
//! and the kernel, and last a BLAKE3 checksum of all that. Numbers are LEB128, a list starts with
//! its length, and an item refers only to earlier ones, by position. Hashes of blocks are not
//! stored but worked out again, so a file cannot claim another program's hash.
//!
//! A guest has a format of its own, which [`encode_guest`] writes.

mod decode;
mod encode;
mod guest;

pub use decode::decode;
pub use encode::encode;
pub use guest::{GUEST_MAGIC, decode_guest, encode_guest};
use septet_core::Injector;

/// The first bytes of every compiled program. No source text starts like this.
pub const MAGIC: &[u8] = b"\xffSEPTMASB";

const VERSION: u64 = 1;

/// The injectors without parameters. A file names one by its position here.
const PLAIN_INJECTORS: [Injector; 17] = {
    use Injector::*;
    [
        MerkleNodeMerge,
        MerkleNodeToStack,
        U64Div,
        Ext2Inv,
        Ext2Intt,
        SmtGet,
        SmtSet,
        SmtPeek,
        U32Clz,
        U32Ctz,
        U32Clo,
        U32Cto,
        ILog2,
        MemToMap,
        HpermToMap,
        FalconSignature,
        ModularSqrt,
    ]
};

/// What a block is.
mod node_tag {
    pub const SPAN: u64 = 0;
    pub const JOIN: u64 = 1;
    pub const SPLIT: u64 = 2;
    pub const LOOP: u64 = 3;
    pub const CALL: u64 = 4;
    pub const SYSCALL: u64 = 5;
    pub const DYN: u64 = 6;
    pub const EXTERNAL: u64 = 7;
    pub const EXEC: u64 = 8;
}

/// What an item of a span is, if it is no operation. The values follow the 7-bit opcodes.
mod decorator_tag {
    pub const EVENT: u64 = 128;
    pub const TRACE: u64 = 129;
    pub const PLAIN_INJECTOR: u64 = 130;
    pub const MAP_VALUE: u64 = 131;
    pub const HDWORD: u64 = 132;
    pub const STACK: u64 = 133;
    pub const STACK_TOP: u64 = 134;
    pub const MEMORY: u64 = 135;
    pub const MEMORY_RANGE: u64 = 136;
    pub const LOCALS: u64 = 137;
}

/// Why a program cannot become bytes, or bytes are no program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The magic number is missing.
    #[error("this is not a compiled program")]
    Magic,
    /// Another release wrote the file.
    #[error("the compiled program has format version {0}, not {VERSION}; compile it again")]
    Version(u64),
    /// The checksum is wrong, or the contents make no sense.
    #[error("the compiled program is damaged")]
    Damaged,
    /// The format has no way to write one of the program's decorators.
    #[error("a compiled program cannot hold the decorator {0}")]
    Decorator(String),
}
