//! An estimate of the bytes that a copy of the machine takes.

use std::collections::HashSet;

use septet::{State, tools::machine::Machine};

// Tables and buffers may be half empty, so these are twice the size of an item.
const WORD_BYTES: usize = 80;
const CELL_BYTES: usize = 16;
const BLOCK_BYTES: usize = 64;
const MERKLE_NODE_BYTES: usize = 192;

/// Follows a run, because a machine shows only the memory of its current context.
#[derive(Default)]
pub struct Footprint {
    /// The written addresses of each context that has some and has not returned, oldest first.
    contexts: Vec<(u32, HashSet<u32>)>,
    /// The stack's buffer never shrinks.
    most_cells: usize,
}

impl Footprint {
    pub fn note_cycle(&mut self, state: &State) {
        self.most_cells = self.most_cells.max(state.whole_stack().len());
        // A context has a higher number than its caller.
        if !state.in_syscall() {
            self.contexts.pop_if(|(context, _)| *context > state.context());
        }
    }

    pub fn note_write(&mut self, context: u32, address: u32) {
        let index = self.contexts.partition_point(|&(other, _)| other < context);
        if self.contexts.get(index).is_none_or(|&(other, _)| other != context) {
            self.contexts.insert(index, (context, HashSet::new()));
        }
        self.contexts[index].1.insert(address);
    }

    pub fn bytes(&self, machine: &Machine<'_>, open_blocks: usize) -> usize {
        let words: usize = self.contexts.iter().map(|(_, addresses)| addresses.len()).sum();
        let advice = machine.advice();
        words * WORD_BYTES
            + (self.most_cells + advice.stack().len() + advice.map_elements()) * CELL_BYTES
            + open_blocks * BLOCK_BYTES
            + advice.store().num_internal_nodes() * MERKLE_NODE_BYTES
    }
}
