//! The columns of a table's pin, as [`septet_air::table::pin`] defines them.

use rayon::prelude::*;
use septet_air::{ProofOptions, table::pin};
use septet_core::{Felt, FieldElement};
use winter_math::fields::{CubeExtension, QuadExtension};

use super::extension::{Combination, Extension};
use super::formula::{Formula, Input};
use super::machine::{Machine, zeroed_columns};
use super::polynomial::coefficient;
use super::program::Program;
use crate::kernels::buffer::Buffer;
use crate::kernels::ntt::{Forward, fill_powers, root_of_unity};
use crate::kernels::{element, order, word};

pub(super) struct Pin {
    /// The values of each coordinate of each sample.
    pub columns: Vec<Buffer>,
    /// The coordinates of what the last row would hand on to the first, were it not exempt.
    overshoots: Vec<Felt>,
}

impl Pin {
    /// The pin of the `main` polynomials.
    pub fn new(
        machine: &mut Machine,
        options: ProofOptions,
        main: &[Buffer],
        challenges: &[Felt],
    ) -> Self {
        match options.extension_degree() {
            2 => Self::over::<QuadExtension<Felt>>(machine, main, challenges),
            _ => Self::over::<CubeExtension<Felt>>(machine, main, challenges),
        }
    }

    fn over<E: Extension>(machine: &mut Machine, main: &[Buffer], challenges: &[Felt]) -> Self {
        let samples = pin::samples(E::slice_from_base_elements(challenges), main.len());
        let samples: Vec<pin::Sample<E>> = samples.collect();
        let mut columns = zeroed_columns(samples.len() * E::EXTENSION_DEGREE, main[0].len());
        weighted_rows(machine, main, &samples, &mut columns);
        let tasks = columns.par_chunks_mut(E::EXTENSION_DEGREE).zip(&samples);
        let overshoots: Vec<E> = tasks.map(|(sums, each)| accumulate(sums, each.zeta)).collect();
        Self { columns, overshoots: E::slice_as_base_elements(&overshoots).to_vec() }
    }

    /// The coordinates of the values that go into the header.
    pub fn values(&self) -> Vec<Felt> {
        self.columns.iter().map(|column| element(column[column.len() - 1])).collect()
    }

    /// Adds the quotients of the pin's constraints, which take the last `weights`.
    ///
    /// Such a constraint is linear and holds on all rows but the last, so its quotient is a
    /// constant: its value on the last row, times `g^-1 / n`.
    pub fn add_quotient<E: Extension>(&self, quotient: &mut [Buffer], weights: &[E]) {
        let height = quotient[0].len();
        let terms =
            E::slice_from_base_elements(&self.overshoots).iter().rev().zip(weights.iter().rev());
        let sum = terms.fold(E::ZERO, |sum, (&overshoot, &weight)| sum - overshoot * weight);
        let constant = sum.mul_base((root_of_unity(height) * Felt::new(height as u64)).inv());
        for (index, column) in quotient[..E::EXTENSION_DEGREE].iter_mut().enumerate() {
            column[0] = word(element(column[0]) + constant.base_element(index));
        }
    }
}

/// Writes `γ · row + γ' · next row` for each sample. Summing coefficients instead of rows leaves
/// only the sums to transform: the next row's coefficient `j` is this row's times `g^j`.
fn weighted_rows<E: Extension>(
    machine: &mut Machine,
    main: &[Buffer],
    samples: &[pin::Sample<E>],
    rows: &mut [Buffer],
) {
    let (isa, height, mut formula) = (machine.isa, main[0].len(), Formula::default());
    let mut outputs = Vec::new();
    for sample in samples {
        let [now, next] = [sample.now, sample.next].map(|weights| {
            let mut sum = Combination::starting_at(E::ZERO);
            for (column, &weight) in weights.iter().enumerate() {
                let input = formula.input(Input::Now(column));
                sum.add(&mut formula, input, weight);
            }
            sum.finish(&mut formula)
        });
        let power = formula.input(Input::Now(main.len()));
        let next = formula.extension_scale(&next, power);
        outputs.extend(formula.extension_add(&now, &next));
    }
    let program = Program::compile(&formula, &outputs);

    let mut sums = machine.workspace.columns(1 + outputs.len(), height);
    let powers = sums.remove(0);
    fill_powers(isa, powers, Felt::ONE, root_of_unity(height));
    order::permute(powers);
    let input = |column: usize| main.get(column).map_or(&*powers, |column| column);
    let inputs: Vec<&[u64]> = program.columns().map(input).collect();
    program.run(isa, &inputs, sums.iter_mut().map(|sum| &mut **sum).collect());
    let forward = Forward::new(isa, Felt::ONE, powers);
    rows.par_iter_mut().zip(sums).for_each(|(rows, sum)| forward.evaluate(sum, rows));
}

/// Replaces each row by Horner's sum of the rows before it, and returns that of all.
fn accumulate<E: Extension>(columns: &mut [Buffer], zeta: E) -> E {
    let mut columns: Vec<&mut [u64]> = columns.iter_mut().map(|column| &mut **column).collect();
    columns.par_iter_mut().for_each(|column| order::permute(column));
    let mut sum = E::ZERO;
    for row in 0..columns[0].len() {
        let term: E = coefficient(&columns, row);
        for (index, column) in columns.iter_mut().enumerate().take(E::EXTENSION_DEGREE) {
            column[row] = word(sum.base_element(index));
        }
        sum = sum * zeta + term;
    }
    columns.par_iter_mut().for_each(|column| order::permute(column));
    sum
}
