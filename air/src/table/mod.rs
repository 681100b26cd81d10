//! Components side by side, with the auxiliary columns that add up their messages.
//!
//! A message stands for the fraction `multiplicity / (alpha + tag + Σ beta[i] * field[i])`. The bus
//! balances when the fractions of all tables and of the statement sum to zero.
//!
//! Auxiliary column `c` covers the interactions of `bus_columns[c]`. Write `N / D` for the sum of
//! their fractions in a row, where `D` is the product of their denominators. Then
//!
//! - column `c > 0` holds that sum: `aux[c] * D - N = 0`;
//! - column 0 is the running total: `(aux'[0] - aux[0] - Σ aux[c > 0]) * D - N = 0`. It starts at
//!   zero and ends at the table's total.
//!
//! The last row sends nothing, so its columns `c > 0` are unconstrained. Provers put zeros there.
//! The columns of the [`pin`] come last.

pub mod pin;

use alloc::vec::Vec;
use core::{cmp::Reverse, ops::Range};

use septet_core::{Felt, FieldElement};

use crate::{
    ProofOptions,
    circuit::{Circuit, Frame, MAX_DEGREE, Ring},
    components::Component,
    messages::{MAX_FIELDS, Tag},
};

/// The fewest rows in a table.
pub const MIN_HEIGHT: usize = 64;

/// The most main and auxiliary columns that a winterfell proof can have together.
pub const MAX_WIDTH: usize = 254;

/// The number of bus challenges: alpha, then a beta for each field.
pub const CHALLENGES: usize = 1 + MAX_FIELDS;

/// The denominator of a message's fraction.
pub fn denominator<E: Ring>(challenges: &[E], tag: Tag, fields: impl IntoIterator<Item = E>) -> E {
    let terms = challenges[1..].iter().zip(fields);
    terms.fold(challenges[0] + E::from(Felt::from(tag.id())), |sum, (&beta, field)| {
        sum + beta * field
    })
}

/// The shape of one winterfell proof.
#[derive(Clone, Debug)]
pub struct Table {
    /// The main columns and their rules.
    pub circuit: Circuit,
    /// For each auxiliary column, the indices of its interactions. There is at least one column.
    pub bus_columns: Vec<Vec<usize>>,
    /// The number of its pin's columns.
    pub pin_samples: usize,
}

impl Table {
    /// The table of these components, from left to right, with no degree above `degree`. Each has
    /// its own helpers and packs its own auxiliary columns.
    pub fn new(components: &[Component], degree: usize, options: ProofOptions) -> Self {
        let (mut circuit, mut bus_columns) = (Circuit::default(), Vec::new());
        for component in components {
            let first = circuit.interactions.len();
            circuit.append(&component.circuit(), component.name(), degree);
            bus_columns.extend(pack(&circuit, first..circuit.interactions.len(), degree));
        }
        Self { circuit, bus_columns, pin_samples: options.pin_samples() }
    }

    /// The table of a circuit that packs all its interactions together.
    pub fn from_circuit(circuit: Circuit, pin_samples: usize) -> Self {
        let mut bus_columns = pack(&circuit, 0..circuit.interactions.len(), MAX_DEGREE);
        bus_columns.resize(bus_columns.len().max(1), Vec::new());
        Self { circuit, bus_columns, pin_samples }
    }

    /// The number of main columns.
    pub fn main_width(&self) -> usize {
        self.circuit.columns.len()
    }

    /// The number of auxiliary columns.
    pub fn aux_width(&self) -> usize {
        self.bus_columns.len() + self.pin_samples
    }

    /// The number of its pin's challenges.
    pub fn pin_challenges(&self) -> usize {
        self.pin_samples * pin::challenges_per_sample(self.main_width())
    }

    /// The fewest rows: enough for every periodic column to repeat.
    pub fn min_height(&self) -> usize {
        self.circuit.periodic.iter().map(Vec::len).fold(MIN_HEIGHT, usize::max)
    }

    /// The degree of the constraint on an auxiliary column.
    pub fn aux_degree(&self, column: usize) -> usize {
        self.bus_columns.get(column).map_or(1, |column| bus_degree(&self.circuit, column))
    }

    /// The value of each auxiliary column's constraint, given a row and the next (main columns,
    /// then auxiliary ones), both kinds of challenges, and the value of every node of the graph.
    pub fn aux_constraints<E: Ring>(
        &self,
        Frame { now, next }: Frame<&[E]>,
        bus: &[E],
        pin: &[E],
        node: impl Fn(usize) -> E,
    ) -> Vec<E> {
        let (width, first_pin) = (self.main_width(), self.main_width() + self.bus_columns.len());
        let sums = &now[width..first_pin];
        // What the running total gains beyond the other columns is the sum of its own fractions.
        let own_sum = sums.iter().fold(next[width], |rest, &cell| rest - cell);
        let fractions = (0..sums.len()).map(|column| {
            let (numerator, denominator) = self.fraction(column, bus, &node);
            (if column == 0 { own_sum } else { sums[column] }) * denominator - numerator
        });
        let pins = pin::samples(pin, width)
            .zip(first_pin..)
            .map(|(sample, column)| next[column] - sample.step(now[column], now, next));
        fractions.chain(pins).collect()
    }

    /// `(N, D)` of an auxiliary column, given the value of every node of the graph.
    pub fn fraction<E: Ring>(
        &self,
        column: usize,
        challenges: &[E],
        node: impl Fn(usize) -> E,
    ) -> (E, E) {
        self.bus_columns[column].iter().fold(
            (Felt::ZERO.into(), Felt::ONE.into()),
            |(top, bottom), &index| {
                let interaction = &self.circuit.interactions[index];
                let fields = interaction.fields.iter().map(|&field| node(field));
                let denominator = denominator(challenges, interaction.tag, fields);
                (top * denominator + node(interaction.multiplicity) * bottom, bottom * denominator)
            },
        )
    }
}

/// Packs some interactions into as few auxiliary columns as first fit finds.
fn pack(circuit: &Circuit, interactions: Range<usize>, degree: usize) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = interactions.collect();
    order.sort_by_key(|&index| Reverse(bus_degree(circuit, &[index])));

    let mut columns: Vec<Vec<usize>> = Vec::new();
    for index in order {
        let fits = |column: &&mut Vec<usize>| {
            bus_degree(circuit, &[column.as_slice(), &[index]].concat()) <= degree
        };
        match columns.iter_mut().find(fits) {
            Some(column) => column.push(index),
            None => columns.push(alloc::vec![index]),
        }
    }
    columns
}

/// The degree of `aux * D - N` over some interactions.
fn bus_degree(circuit: &Circuit, interactions: &[usize]) -> usize {
    let (top, bottom) = interactions.iter().fold((0, 0), |(top, bottom), &index| {
        let interaction = &circuit.interactions[index];
        let fields = interaction.fields.iter().map(|&field| circuit.graph.degree(field));
        let denominator = fields.max().unwrap_or(0);
        let multiplicity = circuit.graph.degree(interaction.multiplicity);
        (usize::max(top + denominator, multiplicity + bottom), bottom + denominator)
    });
    top.max(bottom + 1)
}
