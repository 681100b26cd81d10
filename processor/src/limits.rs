//! How much a run may use.

use septet_core::MAX_CYCLES;

/// How much a run may use. A program that wants more fails instead of exhausting the computer.
///
/// Start from the default and change fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Cycles. No run takes more than 2^32 - 1, which is the default.
    pub cycles: u64,
    /// Blocks that are open at once: calls, branches, loops and sequences. The default is 2^22.
    pub call_depth: usize,
    /// Cells on the stack, over all contexts. The default is 2^26.
    pub stack_depth: usize,
    /// Written words of memory, over the contexts that have not returned. When proving, also
    /// all words that are read or written. The default is 2^25.
    pub memory_words: usize,
    /// Elements that the run adds to the advice; a Merkle node counts as 24. The default is 2^25.
    pub advice_elements: usize,
    /// Steps of work in hints and other decorators, which take no cycle. The default is 2^32.
    pub hint_steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            cycles: MAX_CYCLES,
            call_depth: 1 << 22,
            stack_depth: 1 << 26,
            memory_words: 1 << 25,
            advice_elements: 1 << 25,
            hint_steps: 1 << 32,
        }
    }
}
