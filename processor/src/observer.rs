//! Watching what operations access, as the trace builder does.

use septet_core::Word;

use crate::MemoryWord;

/// How a cycle accesses a word of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Touch {
    /// When in the cycle, from 0 to 3. Accesses to one word have increasing slots.
    pub slot: u64,
    /// How many elements it overwrites, from the first on: 0, 1 or 4.
    pub written: usize,
}

/// Is told what operations access. `()` ignores all of it, at no cost.
#[allow(unused_variables)]
pub trait Observer {
    /// The current cycle read or wrote a word, which now holds `word`.
    ///
    /// `MSTREAM` and `PIPE` go up from their address; `RCOMBBASE` reads at cell 13, then at cell 14.
    /// An accelerator may access any number of words.
    #[inline(always)]
    fn memory(&mut self, context: u32, address: u32, word: MemoryWord, touch: Touch) {}

    /// The current `MPVERIFY` or `MRUPDATE` uses these siblings, the deepest first.
    #[inline(always)]
    fn merkle_path(&mut self, siblings: &[Word]) {}
}

impl Observer for () {}
