//! The tree of pages whose root is a guest's hash.

use std::array;

use rayon::prelude::*;
use septet_air::components::rv::{
    layout::{NODE_DOMAIN, PAGE_BYTES, PAGE_DOMAIN, PAGE_WORDS, SETTINGS, TREE_HEIGHT, VOID},
    page::BLOCKS,
};
use septet_core::{Felt, FieldElement, Word, ZERO_WORD, poseidon2::compress};

/// The hash of a node that nobody can open: it is not zero, and nothing is known to hash to it.
const SEALED: Word = [Felt::ONE, Felt::ZERO, Felt::ZERO, Felt::ZERO];

/// Only what is not zero, by increasing index.
#[derive(Clone, Debug)]
pub(super) struct Image {
    pages: Vec<(u64, [u64; PAGE_WORDS])>,
    levels: Vec<Vec<(u64, Word)>>,
}

/// The hash of a page after each of its blocks.
pub(super) fn page_hashes(words: &[u64; PAGE_WORDS]) -> [Word; BLOCKS] {
    let (mut chain, blocks) = (PAGE_DOMAIN.map(Felt::new), words.as_chunks::<8>().0);
    array::from_fn(|at| {
        chain = compress(chain, blocks[at].map(Felt::new));
        chain
    })
}

impl Image {
    /// The tree of these words, which come by increasing address.
    pub fn new(words: impl Iterator<Item = (u64, u64)>) -> Self {
        let mut pages: Vec<(u64, [u64; PAGE_WORDS])> = Vec::new();
        for (address, word) in words.filter(|&(_, word)| word != 0) {
            if pages.last().is_none_or(|page| page.0 != address / PAGE_BYTES) {
                pages.push((address / PAGE_BYTES, [0; PAGE_WORDS]));
            }
            let last = pages.len() - 1;
            pages[last].1[(address % PAGE_BYTES / 4) as usize] = word;
        }
        let leaves =
            pages.par_iter().map(|(index, words)| (*index, page_hashes(words)[BLOCKS - 1]));
        let mut levels: Vec<Vec<(u64, Word)>> = vec![leaves.collect()];
        for height in 1..=TREE_HEIGHT {
            let siblings = levels[height as usize - 1].par_chunk_by(|a, b| a.0 / 2 == b.0 / 2);
            let mut level: Vec<(u64, Word)> = siblings.map(parent).collect();
            // Node 1 of a level starts at the size of its nodes. Those of four levels fill the void.
            if (VOID..SETTINGS).contains(&(PAGE_BYTES << height)) {
                level.insert(level.partition_point(|node| node.0 < 1), (1, SEALED));
            }
            levels.push(level);
        }
        Self { pages, levels }
    }

    pub fn root(&self) -> Word {
        self.digest(TREE_HEIGHT, 0)
    }

    pub fn digest(&self, height: u32, index: u64) -> Word {
        find(&self.levels[height as usize], index).unwrap_or(ZERO_WORD)
    }

    pub fn page(&self, index: u64) -> [u64; PAGE_WORDS] {
        find(&self.pages, index).unwrap_or_default()
    }
}

fn parent(children: &[(u64, Word)]) -> (u64, Word) {
    let index = children[0].0 / 2;
    let digests = [0, 1].map(|side| find(children, 2 * index + side).unwrap_or(ZERO_WORD));
    (index, compress(NODE_DOMAIN.map(Felt::new), array::from_fn(|i| digests[i / 4][i % 4])))
}

fn find<T: Copy>(items: &[(u64, T)], index: u64) -> Option<T> {
    items.binary_search_by_key(&index, |item| item.0).ok().map(|at| items[at].1)
}
