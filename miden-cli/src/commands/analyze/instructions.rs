//! The cycles of each kind of instruction.

use std::{borrow::Cow, cmp::Reverse, collections::BTreeMap};

use septet::{
    Origin,
    tools::blocks::{Forest, Node, Opcode},
};
use serde::Serialize;

/// Cycles that no instruction asks for: those of spans and joins, and of making room for locals.
const BLOCKS: &str = "(blocks)";
const LOCALS: &str = "(locals)";

/// What a run did with a block.
#[derive(Clone, Copy, Default)]
pub struct BlockUse {
    pub runs: u64,
    /// Spent on opening, continuing and closing it.
    pub cycles: u64,
}

#[derive(Serialize)]
pub struct Instruction<'p> {
    pub name: Cow<'p, str>,
    pub cycles: u64,
}

/// By decreasing cycles. `uses` has an item for each block, from a run that has ended.
pub fn tally<'p>(forest: &'p Forest, uses: &[BlockUse]) -> Vec<Instruction<'p>> {
    let mut cycles: BTreeMap<&str, u64> = BTreeMap::new();
    for (id, block) in forest.node_ids().zip(uses).filter(|(_, block)| block.runs > 0) {
        let opener = forest.node_origin(id).map_or(BLOCKS, |id| keyword(forest.origin(id)));
        *cycles.entry(opener).or_default() += block.cycles;

        let Node::Span(span) = forest.node(id) else { continue };
        let mut operations = span.operations().iter();
        for origins in span.origins().chunk_by(|a, b| a == b) {
            let last = operations.nth(origins.len() - 1).map(|operation| operation.opcode());
            let moves_frame = last == Some(Opcode::FmpUpdate);
            let name = if moves_frame { LOCALS } else { keyword(forest.origin(origins[0])) };
            *cycles.entry(name).or_default() += block.runs * origins.len() as u64;
        }
    }
    let mut all: Vec<_> = cycles
        .into_iter()
        .map(|(name, cycles)| Instruction { name: name.into(), cycles })
        .collect();
    all.sort_by_key(|instruction| Reverse(instruction.cycles));
    all
}

/// An instruction without its arguments.
fn keyword(origin: &Origin) -> &str {
    origin.text().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}
