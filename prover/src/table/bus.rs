//! The columns of the bus and their constraints, as [`septet_air::table`] defines them.

use rayon::prelude::*;
use septet_air::table::Table;
use septet_core::{Felt, FieldElement};

use super::column::Column;
use super::commitment::Commitment;
use super::extension::{Combination, Coordinates, Extension};
use super::formula::{Formula, Input, Value};
use super::machine::{Coset, Job, Machine};
use crate::kernels::buffer::Buffer;
use crate::kernels::order::reverse;
use crate::kernels::{element, word};

/// A table's interactions under given challenges.
pub(super) struct Bus<'a, E> {
    pub table: &'a Table,
    pub challenges: &'a [E],
}

impl<E: Extension> Bus<'_, E> {
    /// The values of the auxiliary columns and the table's total, given the main polynomials.
    pub fn columns(&self, machine: &mut Machine, main: &mut Commitment) -> (Vec<Buffer>, E) {
        let height = main.height;
        let job = self.row_sums(Formula::over(main.columns.iter().map(Column::constant)));
        let main = &mut Vec::from_iter(&mut main.columns);
        let mut columns = machine.run_on_coset(&job, Coset::rows(self.table, height), main);
        let (running, helpers) = columns.split_at_mut(E::EXTENSION_DEGREE);
        running.par_iter_mut().for_each(|column| accumulate(column));
        let last_cells = helpers.iter_mut().map(|column| &mut column[height - 1]);
        last_cells.filter(|cell| **cell != 0).for_each(|cell| *cell = 0);
        let total = E::from_coordinates(|i| element(running[i][height - 1]));
        (columns, total)
    }

    /// The negative of the constraint on an auxiliary column.
    pub fn negated_constraint(&self, formula: &mut Formula, column: usize) -> Coordinates {
        let mut cell = |row: fn(usize) -> Input, column: usize| {
            formula
                .extension_input::<E>(row, self.table.main_width() + column * E::EXTENSION_DEGREE)
        };
        let (added, subtracted) = match column {
            0 => (
                (0..self.table.bus_columns.len()).map(|c| cell(Input::Now, c)).collect(),
                cell(Input::Next, 0),
            ),
            _ => (Vec::new(), cell(Input::Now, column)),
        };
        let coordinate = |i: usize| {
            let added = added.iter().map(|cell| (cell[i], Felt::ONE));
            formula.sum(added.chain([(subtracted[i], -Felt::ONE)]), Felt::ZERO)
        };
        let negated_claim = (0..E::EXTENSION_DEGREE).map(coordinate).collect();
        self.add_fractions(formula, column, Some(negated_claim)).0
    }

    /// Computes what each row adds to the running total, and then the helper columns.
    fn row_sums(&self, mut formula: Formula) -> Job {
        let columns = 0..self.table.bus_columns.len();
        let mut sums: Vec<Coordinates> = Vec::new();
        let mut norms: Vec<Value> = Vec::new();
        for column in columns {
            let (numerator, denominator) = self.add_fractions(&mut formula, column, None);
            let (conjugates, norm) = formula.rationalize::<E>(&denominator);
            let is_silent = numerator.iter().all(|&n| formula.as_constant(n) == Some(Felt::ZERO));
            sums.push(formula.extension_mul(&numerator, &conjugates));
            norms.push(if is_silent { formula.constant(Felt::ONE) } else { norm });
        }
        for (column, inverse) in formula.invert_all(&norms).into_iter().enumerate() {
            sums[column] = formula.extension_scale(&sums[column], inverse);
            if column > 0 {
                sums[0] = formula.extension_add(&sums[0], &sums[column]);
            }
        }
        Job::new(&formula, &sums.concat())
    }

    /// The numerator and denominator of `start` plus a column's fractions.
    fn add_fractions(
        &self,
        formula: &mut Formula,
        column: usize,
        start: Option<Coordinates>,
    ) -> (Coordinates, Coordinates) {
        let circuit = &self.table.circuit;
        let mut top = start.unwrap_or_else(|| Combination::starting_at(E::ZERO).finish(formula));
        let mut bottom = Combination::starting_at(E::ONE).finish(formula);
        for (count, &index) in self.table.bus_columns[column].iter().enumerate() {
            let interaction = &circuit.interactions[index];
            let mut sum =
                Combination::starting_at(self.challenges[0] + E::from(interaction.tag.id()));
            for (&field, &beta) in interaction.fields.iter().zip(&self.challenges[1..]) {
                let field = formula.import(&circuit.graph, field);
                sum.add(formula, field, beta);
            }
            let denominator = sum.finish(formula);
            let multiplicity = formula.import(&circuit.graph, interaction.multiplicity);
            let (old, new) = (
                formula.extension_mul(&top, &denominator),
                formula.extension_scale(&bottom, multiplicity),
            );
            top = formula.extension_add(&old, &new);
            bottom =
                if count == 0 { denominator } else { formula.extension_mul(&bottom, &denominator) };
        }
        (top, bottom)
    }
}

/// Replaces each row by the sum of the rows before it, in a column in bit-reversed order.
fn accumulate(column: &mut [u64]) {
    // Cell `lane` of every block belongs to one run of consecutive rows.
    let lanes = column.len().min(512);
    let blocks = column.len() / lanes;
    let mut sums = vec![Felt::ZERO; lanes];
    for block in (0..blocks).map(|block| reverse(block, blocks)) {
        for (cell, sum) in column[block * lanes..].iter_mut().zip(&mut sums) {
            (*cell, *sum) = (word(*sum), *sum + element(*cell));
        }
    }
    let mut before = Felt::ZERO;
    for lane in (0..lanes).map(|lane| reverse(lane, lanes)) {
        (sums[lane], before) = (before, before + sums[lane]);
    }
    for block in column.chunks_mut(lanes) {
        block.iter_mut().zip(&sums).for_each(|(cell, &sum)| *cell = word(element(*cell) + sum));
    }
}
