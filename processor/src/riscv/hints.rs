//! The input, and the stream from which the guest reads it. No proof says anything about either.

use std::{collections::VecDeque, sync::Arc};

use sha2::{Digest, Sha256};

use super::GuestFault;

#[derive(Clone, Debug)]
pub(super) struct Hints {
    input: Arc<[Vec<u8>]>,
    taken: usize,
    words: VecDeque<u32>,
    /// The random words that follow those. They are drawn only as they are read.
    random_words: u32,
    /// If set, random words come from hashes of this counter.
    pub seed: Option<u64>,
}

impl Hints {
    pub fn new(input: Vec<Vec<u8>>) -> Self {
        Self { input: input.into(), taken: 0, words: VecDeque::new(), random_words: 0, seed: None }
    }

    /// Replaces the stream by the next item, after its length.
    pub fn take_input(&mut self) -> Result<(), GuestFault> {
        let item = self.input.get(self.taken).ok_or(GuestFault::NoInput(self.taken))?;
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
        self.words = [item.len() as u32].into_iter().chain(item.chunks(4).map(word)).collect();
        (self.taken, self.random_words) = (self.taken + 1, 0);
        Ok(())
    }

    /// Replaces the stream by these words.
    pub fn replace(&mut self, words: impl IntoIterator<Item = u32>) {
        (self.words, self.random_words) = (words.into_iter().collect(), 0);
    }

    /// Replaces the stream by so many random words.
    pub fn take_random(&mut self, words: u32) {
        self.words.clear();
        self.random_words = words;
    }

    pub fn next(&mut self) -> Result<u32, GuestFault> {
        if self.words.is_empty() && self.random_words > 0 {
            let mut bytes = vec![0; 4 * self.random_words.min(1024) as usize];
            self.draw(&mut bytes)?;
            self.words.extend(bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)));
            self.random_words -= self.words.len() as u32;
        }
        self.words.pop_front().ok_or(GuestFault::NoHint)
    }

    fn draw(&mut self, bytes: &mut [u8]) -> Result<(), GuestFault> {
        let Some(seed) = &mut self.seed else {
            return getrandom::fill(bytes).map_err(|_| GuestFault::NoRandomness);
        };
        for chunk in bytes.chunks_mut(32) {
            *seed = seed.wrapping_add(1);
            chunk.copy_from_slice(&Sha256::digest(seed.to_le_bytes())[..chunk.len()]);
        }
        Ok(())
    }
}
