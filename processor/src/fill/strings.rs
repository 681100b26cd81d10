//! Counts the lookups of sparse strings.

use std::iter::zip;

use septet_air::components::spread::BITS;

/// A string's index is its bits with a 1 in front. So its children have twice that, and one more.
pub(crate) const STRINGS: usize = 2 << BITS;

/// How often each string is looked up. A call of Keccak asks 13,000 times, too often for a list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StringUses {
    pub(crate) sparse: Counts,
    pub(crate) spread: Counts,
}

impl StringUses {
    /// Counts a lookup of these `length` bits as `Sparse`.
    #[inline]
    pub fn add_sparse(&mut self, length: usize, bits: u16) {
        self.sparse.add(1 << length | usize::from(bits), 1);
    }

    /// Counts a lookup of these `length` bits as `Spread`.
    #[inline]
    pub fn add_spread(&mut self, length: usize, bits: u16) {
        self.spread.add(1 << length | usize::from(bits), 1);
    }

    /// Adds the lookups of `other`.
    pub fn extend(&mut self, other: Self) {
        for (own, other) in [(&mut self.sparse, other.sparse), (&mut self.spread, other.spread)] {
            zip(0.., other.0).for_each(|(index, count)| own.add(index, count));
        }
    }
}

/// A number for each string. It takes no memory until one is added to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts(Vec<u32>);

impl Counts {
    #[inline]
    pub fn add(&mut self, index: usize, count: u32) {
        if self.0.is_empty() {
            self.0 = vec![0; STRINGS];
        }
        self.0[index] += count;
    }

    pub fn get(&self, index: usize) -> u64 {
        self.0.get(index).map_or(0, |&count| count.into())
    }
}
