//! FRI, folding coefficients rather than values.

use rayon::prelude::*;
use septet_air::proof::FOLDING;
use septet_core::{Felt, FieldElement, StarkField};

use super::column::Column;
use super::commitment::Commitment;
use super::extension::{Combination, Extension};
use super::formula::{Formula, Input};
use super::machine::{Domain, Machine, zeroed_columns};
use super::polynomial::coefficient;
use super::program::Program;
use crate::kernels::buffer::Buffer;

/// A polynomial whose degree is yet to be shown, and its domain.
///
/// Winterfell regards every layer's values as lying on a domain with the first layer's offset. To
/// it the polynomial is therefore `f(stretch * x)`, where `stretch` is the ratio of the offsets.
pub(super) struct Layer {
    polynomial: Vec<Buffer>,
    domain: Domain,
}

impl Layer {
    pub fn first(polynomial: Vec<Buffer>, domain: Domain) -> Self {
        Self { polynomial, domain }
    }

    /// Commits to this layer, and folds it with the challenge that answers the commitment.
    pub fn fold<E: Extension>(
        self,
        machine: &mut Machine,
        challenge: &mut dyn FnMut(&Commitment) -> E,
    ) -> (Commitment, Self) {
        let stretch = self.stretch();
        let height = self.polynomial[0].len();
        let columns = self.polynomial.into_iter().map(|each| Column::spelled_out(each, machine));
        let columns = columns.collect();
        let commitment = Commitment::new(machine, columns, height, self.domain, FOLDING);
        let program = folding(challenge(&commitment).mul_base(stretch));

        let len = height / FOLDING;
        let mut parts = machine.workspace.columns(E::EXTENSION_DEGREE, height);
        parts.par_iter_mut().zip(&commitment.columns).for_each(|(parts, column)| {
            for (index, group) in column.coefficients().as_chunks::<FOLDING>().0.iter().enumerate()
            {
                (0..FOLDING).for_each(|part| parts[part * len + index] = group[part]);
            }
        });
        let part = |input: usize| {
            &parts[input % E::EXTENSION_DEGREE][input / E::EXTENSION_DEGREE * len..][..len]
        };
        let inputs: Vec<&[u64]> = program.columns().map(part).collect();
        let mut polynomial = zeroed_columns(E::EXTENSION_DEGREE, len);
        program.run(
            machine.isa,
            &inputs,
            polynomial.iter_mut().map(|column| &mut **column).collect(),
        );
        let domain = Domain { offset: self.domain.offset.exp(FOLDING as u64), ..self.domain };
        (commitment, Self { polynomial, domain })
    }

    /// The coefficients as winterfell sends them: highest first.
    pub fn remainder<E: Extension>(&self) -> Vec<E> {
        let columns: Vec<&[u64]> = self.polynomial.iter().map(|column| &**column).collect();
        let powers = winter_math::get_power_series(self.stretch(), columns[0].len());
        let stretched = |(index, power)| coefficient::<E>(&columns, index).mul_base(power);
        powers.into_iter().enumerate().map(stretched).rev().collect()
    }

    fn stretch(&self) -> Felt {
        self.domain.offset / Felt::GENERATOR
    }
}

/// Sums eight extension elements, weighted by the powers of `alpha`.
fn folding<E: Extension>(alpha: E) -> Program {
    let (mut formula, mut sum) = (Formula::default(), Combination::starting_at(E::ZERO));
    for (part, weight) in winter_math::get_power_series(alpha, FOLDING).into_iter().enumerate() {
        let coordinates = formula.extension_input::<E>(Input::Now, part * E::EXTENSION_DEGREE);
        sum.add_coordinates(&mut formula, &coordinates, weight);
    }
    let outputs = sum.finish(&mut formula);
    Program::compile(&formula, &outputs)
}
