//! The composition polynomial: the weighted constraints, each divided by its vanishing polynomial.
//!
//! It is `Σ x^(j n) Q_j(x)`, where `n` is the height and the `Q_j` are the columns to commit to.
//! On a coset `x^n` is a constant, so each coset gives one linear equation in the `Q_j`, and any
//! `m` cosets determine `m` columns. Constraints of low degree reach only the first few columns,
//! so they are left out of the other cosets.

use std::collections::BTreeMap;

use rayon::prelude::*;
use septet_air::circuit::{MAX_DEGREE, Node, NodeId};
use septet_core::{Felt, FieldElement};
use winter_math::polynom;

use super::bus::Bus;
use super::column::Column;
use super::extension::{Combination, Coordinates, Extension};
use super::formula::{Formula, Input};
use super::machine::{Coset, Domain, Job, Machine};
use super::polynomial::{Point, Polynomial, combine};
use super::program::Program;
use crate::kernels::buffer::Buffer;
use crate::kernels::ntt::root_of_unity;

/// Below this height, comparing plans takes longer than the best one saves.
const PLANNED_HEIGHT: usize = 1 << 13;

/// Roughly the vector instructions that transforming a column takes for a vector of rows.
const TRANSFORM_COST: usize = 320;

/// The transition constraints of a table, with their weights: the main ones, then the auxiliary.
pub(super) struct Transitions<'a, E> {
    pub bus: Bus<'a, E>,
    pub weights: &'a [E],
    pub height: usize,
    pub blowup: usize,
    /// The number of `Q_j`.
    pub columns: usize,
}

/// The programs for the first `low_cosets` cosets, which sum up constraints of high and of low
/// degree separately, and for the rest.
pub(super) struct Plan {
    pub low_cosets: usize,
    both: Job,
    high: Job,
}

impl<E: Extension> Transitions<'_, E> {
    /// The coefficients of each `Q_j`, given the main and the auxiliary columns.
    pub fn quotient(&self, machine: &mut Machine, polynomials: &mut [&mut Column]) -> Vec<Buffer> {
        let formula = Formula::over(polynomials.iter().map(|column| column.constant()));
        let Plan { low_cosets, both, high } = self.best_plan(&formula);
        let (mut equations, mut low_equations, mut constants) =
            (Vec::new(), Vec::new(), Vec::new());
        for (index, shift) in self.shifts().enumerate() {
            let job = if index < low_cosets { &both } else { &high };
            let coset = Coset { shift, ..Coset::rows(self.bus.table, self.height) };
            let mut sums = machine.run_on_coset(job, coset, polynomials);
            let constant = shift.exp(self.height as u64);
            machine.interpolate_on(&mut sums, shift, (constant - Felt::ONE).inv());
            low_equations.extend(sums.split_off(E::EXTENSION_DEGREE));
            equations.extend(sums);
            constants.push(constant);
        }
        let solver = solver(&constants, low_cosets);
        for i in 0..E::EXTENSION_DEGREE {
            let all = equations.iter_mut().chain(&mut low_equations);
            let coordinate = all.skip(i).step_by(E::EXTENSION_DEGREE);
            solver.update(machine.isa, coordinate.map(|column| &mut **column).collect());
        }
        equations
    }

    /// The cosets to work on. The last committed one is at hand, so it comes first. The other
    /// committed ones come last, so that they are at hand for the queries.
    fn shifts(&self) -> impl Iterator<Item = Felt> {
        let (committed, all) = (Domain::of(self.blowup), Domain::of(MAX_DEGREE - 1));
        let own = (0..self.blowup).rev().map(move |index| committed.shift(self.height, index));
        let others =
            (0..all.blowup).filter(move |index| !(index * self.blowup).is_multiple_of(all.blowup));
        let others = others.map(move |index| all.shift(self.height, index));
        let others = others.take(self.columns.saturating_sub(self.blowup));
        own.clone().take(1).chain(others).chain(own.skip(1)).take(self.columns)
    }

    pub fn best_plan(&self, formula: &Formula) -> Plan {
        let choices = if self.height < PLANNED_HEIGHT { 1 } else { self.columns };
        let cost = |Job { program, .. }: &Job| {
            let mut columns: Vec<usize> = program.columns().collect();
            columns.sort_unstable();
            columns.dedup();
            program.cost + (columns.len() + 2 * program.outputs) * TRANSFORM_COST
        };
        let plans =
            (0..choices).into_par_iter().map(|low_cosets| self.plan(formula.clone(), low_cosets));
        let best = plans.min_by_key(|Plan { low_cosets, both, high }| {
            low_cosets * cost(both) + (self.columns - low_cosets) * cost(high)
        });
        best.expect("there is at least one choice")
    }

    fn plan(&self, mut formula: Formula, low_cosets: usize) -> Plan {
        // A constraint of degree d has a quotient of degree (d - 1)(n - 1).
        let is_low = |degree: usize| degree.max(2) - 1 <= low_cosets;
        let high = self.numerator(&mut formula, &|degree| !is_low(degree));
        let mut both = high.clone();
        if low_cosets > 0 {
            both.extend(self.numerator(&mut formula, &is_low));
        }
        Plan { low_cosets, both: Job::new(&formula, &both), high: Job::new(&formula, &high) }
    }

    /// The weighted sum of the constraints of some degrees, made to vanish on the last row too.
    fn numerator(&self, formula: &mut Formula, wanted: &dyn Fn(usize) -> bool) -> Coordinates {
        let table = self.bus.table;
        let graph = &table.circuit.graph;
        let (main_weights, aux_weights) = self.weights.split_at(table.circuit.constraints.len());
        let main = table.circuit.constraints.iter().map(|constraint| constraint.node);
        let main =
            main.zip(main_weights.iter().copied()).filter(|&(node, _)| wanted(graph.degree(node)));

        let mut sum = Combination::starting_at(E::ZERO);
        let mut factored = Combination::starting_at(E::ZERO).finish(formula);
        for (factor, terms) in group_by_factor(graph.nodes(), main.collect()) {
            let mut group = Combination::starting_at(E::ZERO);
            for (node, weight) in terms {
                let value = formula.import(graph, node);
                (if factor.is_some() { &mut group } else { &mut sum }).add(formula, value, weight);
            }
            if let Some(factor) = factor {
                let (group, factor) = (group.finish(formula), formula.import(graph, factor));
                let product = formula.extension_scale(&group, factor);
                factored = formula.extension_add(&factored, &product);
            }
        }
        for column in
            (0..table.bus_columns.len()).filter(|&column| wanted(table.aux_degree(column)))
        {
            let negated = self.bus.negated_constraint(formula, column);
            sum.add_coordinates(formula, &negated, -aux_weights[column]);
        }
        let sum = sum.finish(formula);
        let sum = formula.extension_add(&sum, &factored);
        let point = formula.input(Input::Point);
        let exemption = formula.sum([(point, Felt::ONE)], -root_of_unity(self.height).inv());
        formula.extension_scale(&sum, exemption)
    }
}

/// Takes out a factor that enough constraints share, typically a flag, to multiply by it once.
fn group_by_factor<E: Extension>(
    nodes: &[Node],
    constraints: Vec<(NodeId, E)>,
) -> BTreeMap<Option<NodeId>, Vec<(NodeId, E)>> {
    let splits = |id: NodeId| match nodes[id] {
        Node::Mul(a, b) => vec![(a, b), (b, a)],
        _ => Vec::new(),
    };
    let mut shares = vec![0; nodes.len()];
    constraints.iter().flat_map(|&(id, _)| splits(id)).for_each(|(factor, _)| shares[factor] += 1);
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, weight) in constraints {
        let best = splits(id).into_iter().max_by_key(|&(factor, _)| shares[factor]);
        let best = best.filter(|&(factor, _)| shares[factor] >= 3 * E::EXTENSION_DEGREE);
        let (factor, rest) = best.map_or((None, id), |(factor, rest)| (Some(factor), rest));
        groups.entry(factor).or_default().push((rest, weight));
    }
    groups
}

/// Solves for the `Q_j`, given each coset's `x^n`. The inputs are one equation for each coset,
/// then one for each of the first `low_cosets`, whose solution is added.
fn solver(constants: &[Felt], low_cosets: usize) -> Program {
    let lagrange_basis = |points: &[Felt]| -> Vec<Vec<Felt>> {
        let unit = |k: usize| (0..points.len()).map(|i| Felt::from(i == k)).collect::<Vec<_>>();
        (0..points.len()).map(|k| polynom::interpolate(points, &unit(k), false)).collect()
    };
    let basis = [lagrange_basis(constants), lagrange_basis(&constants[..low_cosets])].concat();
    let mut formula = Formula::default();
    let inputs: Vec<_> = (0..basis.len()).map(|k| formula.input(Input::Now(k))).collect();
    let solution = |j: usize| {
        let terms =
            inputs.iter().zip(&basis).filter_map(|(&input, row)| Some((input, *row.get(j)?)));
        formula.sum(terms, Felt::ZERO)
    };
    let outputs: Vec<_> = (0..constants.len()).map(solution).collect();
    Program::compile(&formula, &outputs)
}

/// Adds to `Q_0` the assertions about the row at `point`: weighted columns, whose asserted values
/// are what the division leaves over.
pub(super) fn add_assertions<E: Extension>(
    machine: &mut Machine,
    quotient: &mut [Buffer],
    point: Felt,
    columns: &[(Polynomial, E)],
) {
    let height = quotient[0].len();
    let point = Point::new(machine.isa, E::from(point), height);
    point.add_quotient(&combine(machine, height, columns), &mut quotient[..E::EXTENSION_DEGREE]);
}
