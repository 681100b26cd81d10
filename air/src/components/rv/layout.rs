//! Where things lie among the addresses of cells, and when they are accessed.
//!
//! An instruction names an address below 2^32, and adds at most a few thousand. So from [`MEMORY`]
//! or [`OUTPUTS`] it reaches no other region. No cell exists at an address that is misaligned or
//! beyond its region's end, which is all that checks either.

/// The registers, four addresses apart.
pub const REGISTERS: u64 = 0;
/// Address 0 of the guest's memory.
pub const MEMORY: u64 = 1 << 29;
/// The bytes of that memory.
pub const MEMORY_BYTES: u64 = 1 << 29;
/// From here to [`SETTINGS`], the program's tree has nodes that nobody can open.
pub const VOID: u64 = MEMORY + MEMORY_BYTES;
/// The revealed words. Their cells come from the statement.
pub const OUTPUTS: u64 = 1 << 33;
/// The number of revealed bytes. The pages after it hold the [`setting`](super::setting)s.
pub const SETTINGS: u64 = 1 << 34;
/// The packed instruction at `pc` is the cell at `CODE + pc`, or 0 if there is none.
pub const CODE: u64 = 1 << 35;

/// The words in a page.
pub const PAGE_WORDS: usize = 32;
/// The addresses that a page covers.
pub const PAGE_BYTES: u64 = 4 * PAGE_WORDS as u64;
/// The levels of the tree above its pages.
pub const TREE_HEIGHT: u32 = (2 * CODE / PAGE_BYTES).ilog2();

/// What the hash of a page starts from: `rv32page`.
pub const PAGE_DOMAIN: [u64; 4] = [0x7276_3332, 0x7061_6765, 0, 0];
/// What the hash of a node starts from: `rv32node`.
pub const NODE_DOMAIN: [u64; 4] = [0x7276_3332, 0x6e6f_6465, 0, 0];

/// The register that takes what is written to `x0`, and results that nobody wants.
pub const SINK: u8 = 32;

/// The `pc` after `terminate`. No jump reaches it, and it holds no instruction.
pub const EXIT: u64 = 1 << 32;
/// The first `pc`, which no jump reaches either. It holds a branch to the entry point.
pub const START: u64 = EXIT + 4;

/// The times of a cycle are `4 * clk + 1` and the two after it.
pub const TIMES_PER_CYCLE: u64 = 4;
/// A time after every run.
pub const END_OF_TIME: u64 = 1 << 35;

/// The most bytes that a guest can reveal.
pub const MAX_OUTPUT_BYTES: usize = 1 << 20;
