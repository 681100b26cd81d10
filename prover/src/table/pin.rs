//! The columns of a table's pin, as [`septet_air::table::pin`] defines them.

use rayon::prelude::*;
use septet_air::{ProofOptions, table::pin};
use septet_core::{Felt, FieldElement};
use winter_math::fields::{CubeExtension, QuadExtension};

use super::column::Column;
use super::commitment::Commitment;
use super::extension::{Combination, Extension};
use super::formula::{Formula, Input};
use super::machine::{Coset, Job, Machine};
use super::polynomial::coefficient;
use crate::kernels::buffer::Buffer;
use crate::kernels::ntt::root_of_unity;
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
        main: &mut Commitment,
        challenges: &[Felt],
    ) -> Self {
        match options.extension_degree() {
            2 => Self::over::<QuadExtension<Felt>>(machine, main, challenges),
            _ => Self::over::<CubeExtension<Felt>>(machine, main, challenges),
        }
    }

    fn over<E: Extension>(
        machine: &mut Machine,
        main: &mut Commitment,
        challenges: &[Felt],
    ) -> Self {
        let samples = pin::samples(E::slice_from_base_elements(challenges), main.columns.len());
        let samples: Vec<pin::Sample<E>> = samples.collect();
        let job = weighted_rows(&main.columns, &samples);
        let rows = Coset { height: main.height, shift: Felt::ONE, periodic: &[] };
        let mut columns = machine.run_on_coset(&job, rows, &mut Vec::from_iter(&mut main.columns));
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

/// Computes `γ · row + γ' · next row` for each sample.
fn weighted_rows<E: Extension>(main: &[Column], samples: &[pin::Sample<E>]) -> Job {
    let mut formula = Formula::over(main.iter().map(Column::constant));
    let mut sums: Vec<_> = samples.iter().map(|_| Combination::starting_at(E::ZERO)).collect();
    for column in 0..main.len() {
        let [now, next] = [Input::Now, Input::Next].map(|row| formula.input(row(column)));
        for (sum, sample) in sums.iter_mut().zip(samples) {
            sum.add(&mut formula, now, sample.now[column]);
            sum.add(&mut formula, next, sample.next[column]);
        }
    }
    let outputs: Vec<_> = sums.into_iter().flat_map(|sum| sum.finish(&mut formula)).collect();
    Job::new(&formula, &outputs)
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
