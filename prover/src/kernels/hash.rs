//! Hashing rows with any of the proof's hash functions, and grinding.

use rayon::prelude::*;
use septet_core::Felt;

use super::{Isa, blake3, element, rescue, word};

/// The hash functions that run on vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// BLAKE3, cut to 192 bits.
    Blake3_192,
    /// BLAKE3.
    Blake3_256,
    /// Rescue Prime Optimized.
    Rpo,
    /// Rescue Prime eXtension.
    Rpx,
}

/// A digest as the kernels hold it: raw words for BLAKE3, elements' words for RPO and RPX.
pub(crate) type Digest = [u64; 4];

/// The most rows that a kernel hashes at once.
const GROUP: usize = 16;

/// A hash function on an instruction set. Digests are columns, one for each of their words.
#[derive(Clone, Copy)]
pub struct RowHasher {
    /// Where it runs.
    pub isa: Isa,
    /// What it computes.
    pub function: Function,
}

impl RowHasher {
    /// The columns that a digest takes.
    pub fn digest_words(self) -> usize {
        if self.function == Function::Blake3_192 { 3 } else { 4 }
    }

    /// winter-crypto's `hash_elements` of each row.
    pub fn hash_elements(self, columns: &[&[u64]], digests: &mut [&mut [u64]]) {
        self.hash(columns, true, digests);
    }

    /// winter-crypto's `merge` of each row, which is a left digest and then a right one.
    pub fn merge(self, children: &[&[u64]], digests: &mut [&mut [u64]]) {
        self.hash(children, false, digests);
    }

    /// The smallest positive nonce that gives `bits` trailing zeros when merged with `seed`.
    pub fn grind(self, seed: Digest, bits: u32) -> u64 {
        const BATCH: usize = 512;
        let seed: Vec<[u64; BATCH]> =
            seed[..self.digest_words()].iter().map(|&w| [w; BATCH]).collect();
        let search = |batch: usize| {
            let first = (1 + batch * BATCH) as u64;
            let nonces: [u64; BATCH] = std::array::from_fn(|i| self.word_of(first + i as u64));
            let columns: Vec<&[u64]> = seed.iter().chain([&nonces]).map(|c| &c[..]).collect();
            let mut heads = [0; BATCH];
            self.hash(&columns, false, &mut [&mut heads]);
            let found = heads.iter().position(|&head| self.value_of(head).trailing_zeros() >= bits);
            found.map(|offset| first + offset as u64)
        };
        let round = 8 * rayon::current_num_threads();
        (0..)
            .find_map(|i| (i * round..(i + 1) * round).into_par_iter().find_map_first(search))
            .expect("the search has no end")
    }

    /// The bytes of a digest, as winter-crypto and miden-crypto write them.
    pub fn encode(self, digest: Digest) -> Vec<u8> {
        let words = &digest[..self.digest_words()];
        words.iter().flat_map(|&word| self.value_of(word).to_le_bytes()).collect()
    }

    /// The inverse of `encode`, given bytes padded with zeros.
    pub fn decode(self, bytes: [u8; 32]) -> Digest {
        std::array::from_fn(|i| self.word_of(u64::from_le_bytes(bytes.as_chunks().0[i])))
    }

    fn is_algebraic(self) -> bool {
        matches!(self.function, Function::Rpo | Function::Rpx)
    }

    fn word_of(self, value: u64) -> u64 {
        if self.is_algebraic() { word(Felt::new(value)) } else { value }
    }

    fn value_of(self, word: u64) -> u64 {
        if self.is_algebraic() { element(word).as_int() } else { word }
    }

    fn hash(self, columns: &[&[u64]], elements: bool, digests: &mut [&mut [u64]]) {
        if !columns[0].len().is_multiple_of(GROUP) {
            return self.hash_padded(columns, elements, digests);
        }
        match self.function {
            Function::Blake3_192 | Function::Blake3_256 => {
                blake3::hash_rows(self.isa, columns, elements, digests);
            }
            Function::Rpo => rescue::hash_rows(self.isa, &rescue::RPO, columns, digests),
            Function::Rpx => rescue::hash_rows(self.isa, &rescue::RPX, columns, digests),
        }
    }

    fn hash_padded(self, columns: &[&[u64]], elements: bool, digests: &mut [&mut [u64]]) {
        let rows = columns[0].len();
        let height = rows.next_multiple_of(GROUP);
        let mut cells = vec![0; (columns.len() + digests.len()) * height];
        let mut inputs: Vec<&mut [u64]> = cells.chunks_mut(height).collect();
        let mut outputs = inputs.split_off(columns.len());
        for (input, column) in inputs.iter_mut().zip(columns) {
            input[..rows].copy_from_slice(column);
        }
        let inputs: Vec<&[u64]> = inputs.into_iter().map(|input| &*input).collect();
        self.hash(&inputs, elements, &mut outputs);
        for (digest, output) in digests.iter_mut().zip(outputs) {
            digest.copy_from_slice(&output[..rows]);
        }
    }
}
