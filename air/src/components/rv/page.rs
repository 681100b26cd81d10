//! Opens a page of the program's tree, and makes a first cell of each word that the run uses.

use alloc::format;
use core::iter::zip;

use super::{
    layout::{PAGE_BYTES, PAGE_DOMAIN, PAGE_WORDS},
    messages::{Cell, Node},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::poseidon2::Compression,
};

/// The compressions that hash a page.
pub const BLOCKS: usize = PAGE_WORDS / 8;

cells! {
    /// One page.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// Its position among the pages.
        index: T,
        /// 0 if its hash is zero, and so are its words.
        is_hashed: T,
        /// What it holds.
        words: [T; PAGE_WORDS],
        /// The hash after each block of eight words.
        hashes: [[T; 4]; BLOCKS],
        /// Whether each word becomes a cell.
        is_used: [T; PAGE_WORDS],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, index, is_hashed, words, hashes, is_used } =
        air.columns::<Row<Expr>>().now;
    let digest = hashes[BLOCKS - 1];
    air.binary("activity_is_binary", is_active);
    air.when(is_active).receive("page", Node { height: Expr::ZERO, index, digest });

    air.binary("hashing_is_binary", is_hashed);
    let mut chain = PAGE_DOMAIN.map(Expr::from);
    for (at, (&block, digest)) in zip(words.as_chunks().0, hashes).enumerate() {
        air.when(is_hashed).look_up(&format!("hash[{at}]"), Compression { chain, block, digest });
        chain = digest;
    }
    let empty = air.when(1 - is_hashed);
    empty.equal_each("empty_page_has_no_hash", digest, [Expr::ZERO; 4]);
    empty.equal_each("empty_page_has_zeros", words, [Expr::ZERO; PAGE_WORDS]);

    for (at, (value, is_used)) in zip(0u64.., zip(words, is_used)) {
        air.zero(&format!("only_an_open_page_has_cells[{at}]"), is_used * (is_used - is_active));
        let cell = Cell { address: index * PAGE_BYTES + 4 * at, time: Expr::ZERO, value };
        air.when(is_used).send(&format!("first_cell[{at}]"), cell);
    }
}
