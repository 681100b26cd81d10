//! What is proved once for the whole run: its code, and the memory that it leaves.

use std::collections::VecDeque;

use septet_air::{Component, components::code::ADDRESS_STEP, messages::MemoryCell};
use septet_core::Opcode;

use crate::trace::{Capacity, CodeRow, Segment, capacity::Load};

/// The rows that no segment has taken yet.
#[derive(Clone, Debug)]
pub(super) struct Leftovers {
    code: VecDeque<CodeRow>,
    code_address: u64,
    cells: VecDeque<MemoryCell<u64>>,
    previous_cell: Option<(u64, u64)>,
}

impl Leftovers {
    pub fn new((code, cells): (Vec<CodeRow>, Vec<MemoryCell<u64>>)) -> Self {
        Self { code: code.into(), code_address: 0, cells: cells.into(), previous_cell: None }
    }

    pub fn is_empty(&self) -> bool {
        self.code.is_empty() && self.cells.is_empty()
    }

    /// Gives `segment` what fits beside its `load`. An empty segment gets something in any case.
    pub fn top_up(&mut self, segment: &mut Segment, mut load: Load, capacity: Capacity) {
        let least = usize::from(segment.tape.is_empty());
        let cells_per_row = Component::Code.width() + Component::Permutation.width();
        let room = load.room(capacity, Component::Permutation, cells_per_row);
        // A span's batches are hashed in one instance, however many they are.
        let is_cut = |&rows: &usize| {
            self.code.get(rows).is_none_or(|row| row.opcode != Some(Opcode::Respan))
        };
        let fitting = (least..=room.min(self.code.len())).rfind(is_cut);
        let rows = fitting.or_else(|| (least..=self.code.len()).find(is_cut)).unwrap_or(0);
        load.add(Component::Code, rows);
        load.add(Component::Permutation, rows);

        let room = load.room(capacity, Component::Boundary, Component::Boundary.width());
        self.give(segment, rows, room.max(least));
    }

    /// Gives `segment` up to so many rows of code and final cells.
    pub fn give(&mut self, segment: &mut Segment, code: usize, cells: usize) {
        (segment.code_address, segment.previous_cell) = (self.code_address, self.previous_cell);
        segment.code = self.code.drain(..code.min(self.code.len())).collect();
        segment.final_cells = self.cells.drain(..cells.min(self.cells.len())).collect();
        self.code_address += segment.code.len() as u64 * ADDRESS_STEP;
        let last = segment.final_cells.last().map(|cell| (cell.context, cell.address));
        self.previous_cell = last.or(self.previous_cell);
    }
}
