//! How much a segment may hold, so that the memory to prove it follows from one number.

use septet_air::{
    Component,
    circuit::Cells,
    components::{merkle, permutation},
};
use septet_core::Opcode;

use crate::Window;

/// The cells that the other components may have together, for each row of the core.
const SIDE_CELLS_PER_ROW: usize = 70;

/// The most rows that one cycle adds to any component: both paths of the deepest `MRUPDATE`.
const ROWS_PER_CYCLE: usize = 2 * merkle::MAX_DEPTH as usize;

/// More than the cells that one cycle adds to all of them.
const CELLS_PER_CYCLE: usize = 2 * ROWS_PER_CYCLE * permutation::Row::<u64>::COUNT;

/// The size of a segment, as the most rows of its core. A wider component gets fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Capacity {
    height: usize,
}

impl Capacity {
    /// The largest: 2^20 rows.
    pub const FULL: Self = Self { height: 1 << 20 };

    /// That of 2^`log_height` rows, if it is no larger than [`Self::FULL`].
    pub fn of(log_height: u8) -> Option<Self> {
        let height = 1usize.checked_shl(log_height.into())?;
        (2..=Self::FULL.height).contains(&height).then_some(Self { height })
    }

    /// The most rows of the core.
    pub fn height(self) -> usize {
        self.height
    }

    /// The most rows of a table with `width` main columns: a power of two.
    pub fn rows(self, width: usize) -> usize {
        // The words that the prover holds for each row.
        let words = |width: usize| 5 * width / 2 + 40;
        let rows = self.height * words(Component::Cpu.width()) / words(width);
        1 << rows.clamp(2, self.height).ilog2()
    }
}

/// The rows that a segment has so far, without the idle ones.
#[derive(Clone, Debug)]
pub(super) struct Load([usize; 1 << u8::BITS]);

impl Default for Load {
    fn default() -> Self {
        Self([0; 1 << u8::BITS])
    }
}

impl Load {
    #[inline]
    pub fn add(&mut self, component: Component, rows: usize) {
        self.0[usize::from(component.id())] += rows;
    }

    /// Adds the rows of a cycle that starts on `stack`, but for its memory accesses. Equal facts
    /// may share a row, so this is an upper bound.
    #[inline]
    pub fn add_cycle(&mut self, opcode: Opcode, stack: &Window) {
        let depth = stack[merkle::DEPTH].min(merkle::MAX_DEPTH) as usize;
        let (component, rows, permutations) = match opcode {
            Opcode::U32And | Opcode::U32Xor => (Component::Bitwise, 1, 0),
            Opcode::FmpUpdate => (Component::FramePointer, 1, 0),
            Opcode::HPerm => (Component::HPerm, 1, 1),
            Opcode::MStream | Opcode::Pipe => (Component::Stream, 1, 0),
            Opcode::MpVerify => (Component::Merkle, depth, depth),
            Opcode::MrUpdate => (Component::Merkle, depth, 2 * depth),
            Opcode::RCombBase => (Component::RComb, 1, 0),
            Opcode::FriE2F4 => (Component::Fri, 1, 0),
            Opcode::Accel => (Component::U256, 1, 0),
            _ => return self.add(Component::Cpu, 1),
        };
        self.add(Component::Cpu, 1);
        self.add(component, rows);
        self.add(Component::Permutation, permutations);
    }

    /// How many more rows of `component` fit, if each comes with `cells` cells in all.
    pub fn room(&self, capacity: Capacity, component: Component, cells: usize) -> usize {
        self.free_rows(capacity, component).min(self.free_cells(capacity) / cells)
    }

    /// How many more cycles surely fit, whatever they do.
    pub fn safe_cycles(&self, capacity: Capacity) -> usize {
        let cycles = |&component: &Component| match component {
            Component::Cpu => self.free_rows(capacity, component),
            _ => self.room(capacity, component, CELLS_PER_CYCLE / ROWS_PER_CYCLE) / ROWS_PER_CYCLE,
        };
        Component::ALL.iter().map(cycles).min().unwrap_or(0)
    }

    fn rows(&self, component: Component) -> usize {
        self.0[usize::from(component.id())]
    }

    fn free_rows(&self, capacity: Capacity, component: Component) -> usize {
        capacity.rows(component.width()).saturating_sub(self.rows(component) + 1)
    }

    fn free_cells(&self, capacity: Capacity) -> usize {
        let others = Component::ALL.iter().filter(|&&component| component != Component::Cpu);
        let cells: usize = others.map(|&component| self.rows(component) * component.width()).sum();
        (capacity.height * SIDE_CELLS_PER_ROW).saturating_sub(cells)
    }
}
