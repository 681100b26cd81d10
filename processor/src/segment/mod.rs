//! A stretch of a run, written down.

pub(crate) mod codec;
mod tape;

use septet_air::messages::{MemoryAccess, MemoryCell, access_time};
use septet_core::{Opcode, program::BATCH_SLOTS};

pub(crate) use self::tape::CHUNK_ROWS;
pub use self::tape::{Cycle, Tape};

/// All that is needed to fill in the traces of a stretch of a run. Values are canonical.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    /// Its cycles, then a `HALT` with the state after them. Empty if it has none.
    pub tape: Tape,
    /// Its memory accesses, in order.
    pub accesses: Vec<Access>,
    /// The siblings of each `MPVERIFY` and `MRUPDATE`, in order, each path with the deepest first.
    pub merkle_paths: Vec<Vec<[u64; 4]>>,
    /// The code of the whole run, by address. The last segments share this.
    pub code: Vec<CodeRow>,
    /// The address of the first of those rows.
    pub code_address: u64,
    /// How the run leaves memory, by increasing context and address. The last segments share this.
    pub final_cells: Vec<MemoryCell<u64>>,
    /// The context and address of the final cell before those, if an earlier segment has one.
    pub previous_cell: Option<(u64, u64)>,
}

/// A memory access, and what it found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// The access as its operation announces it.
    pub message: MemoryAccess<u64>,
    /// When the word was last accessed, or 0.
    pub old_time: u64,
    /// What it held.
    pub old_word: [u64; 4],
}

/// A block of code or a batch of a span, and how often the run used it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeRow {
    /// The operation that enters it, if the run did.
    pub opcode: Option<Opcode>,
    /// The addresses of a control block's children.
    pub children: [u64; 2],
    /// A batch, or the hashes of the children. A block that never runs has its own hash first.
    pub slots: [u64; BATCH_SLOTS],
    /// How often the row is entered, then how often each later slot is read.
    pub uses: [u64; BATCH_SLOTS],
    /// How often the hash of the block that starts here is looked up.
    pub hash_uses: u64,
}

impl Segment {
    /// The memory accesses of one cycle, in order.
    pub fn accesses_at(&self, clk: u64) -> &[Access] {
        let before = |clk| self.accesses.partition_point(|a| a.message.time < access_time(clk, 0));
        &self.accesses[before(clk)..before(clk + 1)]
    }

    /// The words that one cycle accesses in one slot, in order, and then zeros.
    pub fn words_at<const N: usize>(&self, clk: u64, slot: u64) -> [[u64; 4]; N] {
        let accesses = self.accesses_at(clk).iter().map(|access| access.message);
        let mut in_slot = accesses.filter(|access| access.time == access_time(clk, slot));
        std::array::from_fn(|_| in_slot.next().map_or([0; 4], |access| access.word))
    }
}
