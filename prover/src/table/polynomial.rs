//! Polynomials in coefficient form, at points of the extension field.

use rayon::prelude::*;
use winter_math::polynom;

use super::column::Column;
use super::extension::{Combination, Extension};
use super::formula::{Formula, Input};
use super::machine::Machine;
use super::program::Program;
use crate::kernels::buffer::{Buffer, bands};
use crate::kernels::tape::BLOCK;
use crate::kernels::{Isa, element, word};

/// The coefficients that a thread takes at a time.
const SEGMENT: usize = 128 * BLOCK;

/// One column, or one column for each coordinate of the extension.
pub(super) type Polynomial<'a> = &'a [Column];

/// The coefficient `index` of a polynomial.
#[inline]
pub(super) fn coefficient<E: Extension>(columns: &[impl AsRef<[u64]>], index: usize) -> E {
    E::from_coordinates(|i| element(columns[i].as_ref()[index]))
}

/// A point, prepared for polynomials of one length.
pub(super) struct Point<E> {
    isa: Isa,
    value: E,
    segment: usize,
    /// Reduces a segment modulo `x^BLOCK - value^BLOCK`.
    reduction: Program,
}

impl<E: Extension> Point<E> {
    pub fn new(isa: Isa, value: E, len: usize) -> Self {
        let segment = SEGMENT.min(len);
        let (mut formula, mut sum) = (Formula::default(), Combination::starting_at(E::ZERO));
        let (mut weight, ratio) = (E::ONE, power(value, BLOCK));
        for block in 0..segment.div_ceil(BLOCK) {
            let input = formula.input(Input::Now(block));
            sum.add(&mut formula, input, weight);
            weight *= ratio;
        }
        let outputs = sum.finish(&mut formula);
        Self { isa, value, segment, reduction: Program::compile(&formula, &outputs) }
    }

    pub fn evaluate(&self, polynomial: Polynomial) -> E {
        let step = power(self.value, self.segment);
        polynomial.iter().enumerate().fold(E::ZERO, |sum, (coordinate, column)| {
            let varying = || polynom::eval(&self.segment_values(&[column.coefficients()]), step);
            sum + column.constant().map_or_else(varying, E::from) * E::basis(coordinate)
        })
    }

    /// Adds `(dividend(x) - dividend(point)) / (x - point)` to `sum`.
    pub fn add_quotient(&self, dividend: &[&[u64]], sum: &mut [Buffer]) {
        // Horner's rule enters each segment with the value of all the higher ones.
        let (mut carries, mut carry) = (self.segment_values(dividend), E::ZERO);
        let step = power(self.value, self.segment);
        for value in carries.iter_mut().rev() {
            (*value, carry) = (carry, carry * step + *value);
        }
        let segments = bands(sum.iter_mut().map(|column| &mut **column), self.segment);
        segments.into_par_iter().zip(carries).enumerate().for_each(
            |(index, (mut sum, mut carry))| {
                for at in (0..self.segment).rev() {
                    for (i, column) in sum.iter_mut().enumerate().take(E::EXTENSION_DEGREE) {
                        column[at] = word(element(column[at]) + carry.base_element(i));
                    }
                    carry = carry * self.value + coefficient(dividend, index * self.segment + at);
                }
            },
        );
    }

    /// The value of each segment, as a polynomial of its own.
    fn segment_values(&self, columns: &[&[u64]]) -> Vec<E> {
        let (tape, rows) = (&self.reduction.tape, BLOCK.min(self.segment));
        let segments = (0..columns[0].len() / self.segment).into_par_iter();
        let value = |scratch: &mut Vec<_>, segment: usize| {
            columns.iter().enumerate().fold(E::ZERO, |sum, (coordinate, column)| {
                let column = &column[segment * self.segment..];
                let blocks = self.reduction.columns().map(|block| &column[block * rows..][..rows]);
                let mut remainder = [[0; BLOCK]; 3];
                let mut outputs = remainder.each_mut().map(|column| &mut column[..]);
                tape.run(self.isa, scratch, &blocks.collect::<Vec<_>>(), &mut outputs, 0);
                let horner = |value: E, at: usize| value * self.value + coefficient(&remainder, at);
                sum + (0..rows).rev().fold(E::ZERO, horner) * E::basis(coordinate)
            })
        };
        segments.map_init(|| tape.scratch(), value).collect()
    }
}

/// The weighted sum of polynomials, in the workspace. It is right but for its constant term, on
/// which no quotient by `x - point` depends.
pub(super) fn combine<'a, E: Extension>(
    machine: &'a mut Machine,
    height: usize,
    terms: &[(Polynomial, E)],
) -> Vec<&'a [u64]> {
    let (mut formula, mut sum) = (Formula::default(), Combination::starting_at(E::ZERO));
    let mut columns: Vec<&[u64]> = Vec::new();
    for &(polynomial, weight) in terms {
        for (coordinate, column) in polynomial.iter().enumerate() {
            if column.constant().is_none() {
                let input = formula.input(Input::Now(columns.len()));
                sum.add(&mut formula, input, weight * E::basis(coordinate));
                columns.push(column.coefficients());
            }
        }
    }
    let outputs = sum.finish(&mut formula);
    let program = Program::compile(&formula, &outputs);
    let inputs: Vec<&[u64]> = program.columns().map(|column| columns[column]).collect();
    let mut result = machine.workspace.columns(E::EXTENSION_DEGREE, height);
    program.run(machine.isa, &inputs, result.iter_mut().map(|column| &mut **column).collect());
    result.into_iter().map(|column| &*column).collect()
}

/// `base^exponent`, for a power of two.
fn power<E: Extension>(base: E, exponent: usize) -> E {
    (0..exponent.ilog2()).fold(base, |power, _| power.square())
}
