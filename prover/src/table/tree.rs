//! The levels of a Merkle tree, with a column for each word of a digest.

use rayon::prelude::*;

use super::machine::zeroed_columns;
use crate::kernels::buffer::{Buffer, bands};
use crate::kernels::hash::{Digest, RowHasher};

/// The nodes that a thread takes at a time.
pub(super) const BAND: usize = 1024;

/// Levels of digests. One of `width` nodes occupies `width..2 * width`, in bit-reversed order, so
/// that its first half are left children and its second half their siblings.
pub(super) struct Tree {
    words: Vec<Buffer>,
    width: usize,
}

impl Tree {
    pub fn new(hasher: RowHasher, width: usize) -> Self {
        Self { words: zeroed_columns(hasher.digest_words(), 2 * width), width }
    }

    pub fn bottom(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.words.iter_mut().map(|column| &mut column[self.width..])
    }

    /// Computes the levels above the bottom, up to the one of `top` nodes.
    pub fn build(&mut self, hasher: RowHasher, top: usize) {
        let mut width = self.width;
        while width > top {
            let halves =
                self.words.iter_mut().map(|column| column[..2 * width].split_at_mut(width));
            let (above, level): (Vec<_>, Vec<_>) = halves.unzip();
            width /= 2;
            let parents = bands(above.into_iter().map(|column| &mut column[width..]), BAND);
            parents.into_par_iter().enumerate().for_each(|(index, mut parents)| {
                let (start, len) = (index * BAND, parents[0].len());
                let side = |from: usize| level.iter().map(move |column| &column[from..from + len]);
                let children: Vec<&[u64]> = side(start).chain(side(width + start)).collect();
                hasher.merge(&children, &mut parents);
            });
        }
    }

    pub fn root(&self) -> Digest {
        self.node(1)
    }

    pub fn leaf(&self, position: usize) -> Digest {
        self.node(self.width + position)
    }

    /// The memory of all its digests.
    pub fn bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().map(|column| bytemuck::cast_slice(column))
    }

    /// The same, to fill.
    pub fn bytes_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        self.words.iter_mut().map(|column| bytemuck::cast_slice_mut(column))
    }

    fn node(&self, index: usize) -> Digest {
        std::array::from_fn(|i| self.words.get(i).map_or(0, |column| column[index]))
    }

    /// The siblings of a bottom node and its ancestors, below the level of `top` nodes.
    pub fn siblings(&self, position: usize, top: usize) -> impl Iterator<Item = Digest> {
        let widths = std::iter::successors(Some(self.width), |width| Some(width / 2));
        let widths = widths.take_while(move |&width| width > top);
        widths.map(move |width| self.node(width + (position + width / 2) % width))
    }
}
