//! The trace of one component, column by column.

use std::ops::Range;

use rayon::prelude::*;
use septet_air::{circuit::Cells, components::Component};

use crate::segment::CHUNK_ROWS;

/// The cells of one component in one segment, as canonical values.
///
/// The last row is idle. Repeating it keeps every constraint and sends nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComponentTrace {
    /// Whose cells these are.
    pub component: Component,
    /// As many as the component has, all of one height.
    pub columns: Vec<Vec<u64>>,
}

impl ComponentTrace {
    /// The trace with these rows.
    pub fn from_rows<R: Cells<Cell = u64> + Sync>(component: Component, rows: &[R]) -> Self {
        Self::from_fn(component, rows.len(), |row| rows[row])
    }

    /// The trace whose rows a function gives, on all cores.
    pub fn from_fn<R: Cells<Cell = u64>>(
        component: Component,
        height: usize,
        row: impl Fn(usize) -> R + Sync,
    ) -> Self {
        Self::from_chunks(component, height, |rows| (rows.map(&row).collect(), ())).0
    }

    /// The trace whose rows a function gives, a range at a time and on all cores. What else the
    /// function returns is collected in order.
    pub fn from_chunks<R: Cells<Cell = u64>, X: Send>(
        component: Component,
        height: usize,
        fill: impl Fn(Range<usize>) -> (Vec<R>, X) + Sync,
    ) -> (Self, Vec<X>) {
        // Untouched zeros cost nothing, and padding will not have to move the column.
        let mut columns: Vec<_> =
            (0..R::COUNT).map(|_| vec![0; height.next_power_of_two()]).collect();
        let mut chunks: Vec<Vec<&mut [u64]>> = Vec::new();
        chunks.resize_with(height.div_ceil(CHUNK_ROWS), Vec::new);
        for column in &mut columns {
            column.truncate(height);
            column
                .chunks_mut(CHUNK_ROWS)
                .zip(&mut chunks)
                .for_each(|(part, chunk)| chunk.push(part));
        }

        let extras = chunks.into_par_iter().enumerate().map(|(index, parts)| {
            let start = index * CHUNK_ROWS;
            let (rows, extra) = fill(start..height.min(start + CHUNK_ROWS));
            let mut cells = Vec::with_capacity(rows.len() * R::COUNT);
            rows.into_iter().for_each(|row| row.write(&mut |cell| cells.push(cell)));
            for (column, part) in parts.into_iter().enumerate() {
                let values = cells.chunks_exact(R::COUNT).map(|row| row[column]);
                part.iter_mut().zip(values).for_each(|(cell, value)| *cell = value);
            }
            extra
        });
        let extras = extras.collect();
        (Self { component, columns }, extras)
    }

    /// The trace with a row for each item and then one of zeros, unless there are no items. Each
    /// chunk of rows also has a place to note what it asks of others.
    pub(crate) fn from_items<T: Sync, R: Cells<Cell = u64>, X: Default + Send>(
        component: Component,
        items: &[T],
        row: impl Fn(&T, &mut X) -> R + Sync,
    ) -> Option<(Self, Vec<X>)> {
        items.first()?;
        Some(Self::from_chunks(component, items.len() + 1, |range| {
            let mut asked = X::default();
            let rows =
                range.map(|at| items.get(at).map_or_else(R::zeroed, |item| row(item, &mut asked)));
            (rows.collect(), asked)
        }))
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.columns[0].len()
    }

    /// A row, as the component's `Row`.
    pub fn row<R: Cells<Cell = u64>>(&self, row: usize) -> R {
        R::from_cells(self.columns.iter().map(|column| column[row]))
    }

    /// Overwrites a row.
    pub fn set_row(&mut self, row: usize, cells: impl Cells<Cell = u64>) {
        self.columns.iter_mut().zip(cells.to_cells()).for_each(|(column, cell)| column[row] = cell);
    }

    /// Repeats the last row until there are at least `height`.
    pub fn pad(&mut self, height: usize) {
        self.columns.par_iter_mut().for_each(|column| {
            column.resize(height.max(column.len()), column.last().copied().unwrap_or_default());
        });
    }
}
