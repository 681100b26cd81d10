//! What an operation adds to a segment, beside its row of the core.

use septet_air::Component;
use septet_core::Opcode;

use crate::Window;

/// The most that one operation adds. Equal facts may share a row, so it may take less.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    rows: &'static [(Component, usize)],
    accesses: usize,
    fewer: Option<fn(Component, Opcode, &Window) -> usize>,
}

impl Cost {
    /// So many rows of each of these components. Range checks are not counted.
    pub const fn rows(rows: &'static [(Component, usize)]) -> Self {
        Self { rows, accesses: 0, fewer: None }
    }

    /// And at most so many memory accesses.
    pub const fn with_accesses(self, accesses: usize) -> Self {
        Self { accesses, ..self }
    }

    /// For an operation whose rows depend on the stack before it.
    pub const fn or_fewer(self, rows: fn(Component, Opcode, &Window) -> usize) -> Self {
        Self { fewer: Some(rows), ..self }
    }

    /// Its rows without the accesses, for a caller that answers those itself.
    pub fn own_rows(self) -> impl Iterator<Item = (Component, usize)> {
        self.rows.iter().copied()
    }

    /// Every component that it adds to, with the most rows.
    pub fn most(self) -> impl Iterator<Item = (Component, usize)> {
        self.rows.iter().copied().chain([(Component::Memory, self.accesses)])
    }

    /// Counts the rows of an operation on `stack`. Memory accesses are counted as they happen.
    #[inline(always)]
    pub fn count(self, opcode: Opcode, stack: &Window, mut add: impl FnMut(Component, usize)) {
        for &(component, most) in self.rows {
            add(component, self.fewer.map_or(most, |rows| rows(component, opcode, stack)));
        }
    }
}
