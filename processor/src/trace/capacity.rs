//! How much a segment may hold, so that the memory to prove it follows from one number.

use std::sync::LazyLock;

use septet_air::Component;
use septet_core::Operation;

use crate::{
    Window,
    components::{COSTS, count_rows},
};

/// The cells that the other components may have together, for each row of the core.
const SIDE_CELLS_PER_ROW: usize = 70;

/// What the costliest operation of the stack core adds.
pub(super) static MOST: LazyLock<Most> =
    LazyLock::new(|| Most::of(COSTS.iter().map(|cost| cost.most().collect())));

/// The most that one cycle of a core adds to a segment.
pub(crate) struct Most {
    /// To all components together.
    cells: usize,
    /// To each, by its number.
    rows: [usize; 1 << u8::BITS],
}

impl Most {
    /// Given the rows that each kind of cycle adds.
    pub fn of(cycles: impl Iterator<Item = Vec<(Component, usize)>>) -> Self {
        let mut most = Self { cells: 1, rows: [1; 1 << u8::BITS] };
        for cycle in cycles {
            let cells: usize = cycle.iter().map(|(each, rows)| rows * each.width()).sum();
            most.cells = most.cells.max(cells.next_power_of_two());
            for (component, rows) in cycle {
                let most = &mut most.rows[usize::from(component.id())];
                *most = rows.max(*most);
            }
        }
        most
    }
}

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
pub(crate) struct Load([usize; 1 << u8::BITS]);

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
    pub fn add_cycle(&mut self, operation: Operation, stack: &Window) {
        self.add(Component::Cpu, 1);
        count_rows(operation, stack, |component, rows| self.add(component, rows));
    }

    /// How many more rows of `component` fit, if each comes with `cells` cells in all.
    pub fn room(&self, capacity: Capacity, component: Component, cells: usize) -> usize {
        self.free_rows(capacity, component).min(self.free_cells(capacity) / cells)
    }

    /// How many more cycles surely fit, whatever they do.
    pub fn safe_cycles(&self, capacity: Capacity, most: &Most) -> usize {
        let cycles =
            |&each: &Component| self.free_rows(capacity, each) / most.rows[usize::from(each.id())];
        let by_cells = self.free_cells(capacity) / most.cells;
        Component::ALL.iter().map(cycles).fold(by_cells, usize::min)
    }

    fn rows(&self, component: Component) -> usize {
        self.0[usize::from(component.id())]
    }

    fn free_rows(&self, capacity: Capacity, component: Component) -> usize {
        capacity.rows(component.width()).saturating_sub(self.rows(component) + 1)
    }

    fn free_cells(&self, capacity: Capacity) -> usize {
        let others = Component::ALL
            .iter()
            .filter(|&&each| each != Component::Cpu && each != Component::RvCpu);
        let cells: usize = others.map(|&component| self.rows(component) * component.width()).sum();
        (capacity.height * SIDE_CELLS_PER_ROW).saturating_sub(cells)
    }
}
