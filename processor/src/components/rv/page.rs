//! The trace of the pages that a run uses.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        layout::PAGE_DOMAIN,
        page::{BLOCKS, Row},
    },
};

use super::{Asks, asks::bits};
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvPage, &segment.pages, |page, asks| {
        let (words, hashes) = (page.words, page.hashes);
        let is_hashed = hashes[BLOCKS - 1] != [0; 4];
        let chains = [PAGE_DOMAIN].into_iter().chain(hashes);
        for (chain, &block) in chains.zip(words.as_chunks::<8>().0).filter(|_| is_hashed) {
            asks.compressions.push(Cells::from_cells(chain.into_iter().chain(block)));
        }
        let (index, is_hashed) = (page.index, is_hashed.into());
        Row { is_active: 1, index, is_hashed, words, hashes, is_used: bits(page.used) }
    })
}
