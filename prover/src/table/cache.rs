//! Shares out the memory that a budget leaves over, to keep values instead of computing them again.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Every column has room for its values on one coset. This pays for more.
#[derive(Debug, Default)]
pub struct Cache {
    words: AtomicUsize,
    cosets: usize,
}

impl Cache {
    /// Of so many words, and at most so many further cosets for each column.
    pub fn new(words: usize, cosets: usize) -> Self {
        Self { words: words.into(), cosets }
    }

    /// On how many cosets a column of this height may keep its values.
    pub(super) fn slots(&self, height: usize) -> usize {
        let cosets = self.cosets.min(self.words.load(Relaxed) / height);
        self.words.fetch_sub(cosets * height, Relaxed);
        1 + cosets
    }
}
