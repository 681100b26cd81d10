//! A row under change. Setting a cell evaluates only what depends on it.

use std::collections::BTreeSet;

use septet_air::{
    circuit::{Circuit, Node, NodeId},
    components::range::LAST_VALUE,
};
use septet_core::{Felt, FieldElement};
use septet_processor::trace::ComponentTrace;

use super::{range_checks, rows_that_read};
use crate::circuit;

/// What depends on one cell, directly or not.
#[derive(Default)]
struct Dependants {
    nodes: Vec<NodeId>,
    rules: BTreeSet<Rule>,
}

/// The dependants of each column of a circuit: in this row, then in the next.
pub(super) struct Wiring([Vec<Dependants>; 2]);

impl Wiring {
    pub fn new(circuit: &Circuit) -> Self {
        let dependants = |cell: Node| {
            let mut depends: Vec<bool> = Vec::new();
            for &node in circuit.graph.nodes() {
                depends.push(match node {
                    Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) => depends[a] || depends[b],
                    leaf => leaf == cell,
                });
            }
            let constraints = circuit.constraints.iter().enumerate();
            let constraints = constraints.filter(|(_, each)| depends[each.node]);
            let checks = range_checks(circuit)
                .filter(|(_, each)| depends[each.multiplicity] || depends[each.fields[0]]);
            let checks = checks.map(|(index, _)| Rule::RangeCheck(index));
            Dependants {
                nodes: (0..depends.len()).filter(|&id| depends[id]).collect(),
                rules: constraints
                    .map(|(index, _)| Rule::Constraint(index))
                    .chain(checks)
                    .collect(),
            }
        };
        let columns = || 0..circuit.columns.len();
        Self([Node::Now, Node::Next].map(|cell| columns().map(cell).map(dependants).collect()))
    }
}

/// By its index among the interactions or the constraints.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
    RangeCheck(usize),
    Constraint(usize),
}

/// A rule, in the row itself (side 0) or in the row before (side 1).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Check {
    pub rule: Rule,
    pub side: usize,
}

pub(super) struct Scratch<'a> {
    circuit: &'static Circuit,
    wiring: &'a Wiring,
    cells: Vec<Felt>,
    /// The value of every node, on each side that the row has.
    sides: Vec<Vec<Felt>>,
    /// The same before any change.
    honest: Vec<Vec<Felt>>,
}

impl<'a> Scratch<'a> {
    pub fn new(trace: &ComponentTrace, row: usize, wiring: &'a Wiring) -> Self {
        let circuit = circuit(trace.component);
        let cells = trace.columns.iter().map(|column| Felt::new(column[row])).collect();
        let sides = rows_that_read(row).rev().map(|row| circuit.evaluate_row(&trace.columns, row));
        let sides = Vec::from_iter(sides);
        Self { circuit, wiring, cells, honest: sides.clone(), sides }
    }

    pub fn get(&self, column: usize) -> Felt {
        self.cells[column]
    }

    pub fn set(&mut self, column: usize, value: Felt) {
        self.cells[column] = value;
        for (values, dependants) in self.sides.iter_mut().zip(&self.wiring.0) {
            for &id in &dependants[column].nodes {
                values[id] = match self.circuit.graph.nodes()[id] {
                    Node::Add(a, b) => values[a] + values[b],
                    Node::Sub(a, b) => values[a] - values[b],
                    Node::Mul(a, b) => values[a] * values[b],
                    _ => value,
                };
            }
        }
    }

    /// What a repair brings to zero. For a range check, that restores its honest value.
    pub fn excess(&self, Check { side, rule }: Check) -> Felt {
        match rule {
            Rule::Constraint(index) => self.sides[side][self.circuit.constraints[index].node],
            Rule::RangeCheck(index) => {
                let value = self.circuit.interactions[index].fields[0];
                self.sides[side][value] - self.honest[side][value]
            }
        }
    }

    pub fn holds(&self, check: Check) -> bool {
        let Rule::RangeCheck(index) = check.rule else { return self.excess(check) == Felt::ZERO };
        let (values, lookup) = (&self.sides[check.side], &self.circuit.interactions[index]);
        values[lookup.multiplicity] == Felt::ZERO || values[lookup.fields[0]].as_int() <= LAST_VALUE
    }

    pub fn checks(&self, rule: Rule) -> impl Iterator<Item = Check> + use<> {
        (0..self.sides.len()).map(move |side| Check { side, rule })
    }

    pub fn breaks(&self, rule: Rule) -> bool {
        self.checks(rule).any(|check| !self.holds(check))
    }

    /// The checks that fail since these columns have changed.
    pub fn broken(&self, changed: &[usize]) -> BTreeSet<Check> {
        let sides =
            (0..self.sides.len()).flat_map(|side| changed.iter().map(move |&at| (side, at)));
        let checks = sides.flat_map(|(side, column)| {
            self.wiring.0[side][column].rules.iter().map(move |&rule| Check { side, rule })
        });
        checks.filter(|&check| !self.holds(check)).collect()
    }

    pub fn columns_in(&self, check: Check) -> Vec<usize> {
        let dependants = &self.wiring.0[check.side];
        (0..self.cells.len()).filter(|&at| dependants[at].rules.contains(&check.rule)).collect()
    }

    /// Whether the column is itself range-checked, by another rule than `spared`, and fails that.
    pub fn overflows(&self, column: usize, spared: Rule) -> bool {
        self.wiring.0[0][column].rules.iter().any(|&rule| {
            let Rule::RangeCheck(index) = rule else { return false };
            let value = self.circuit.graph.nodes()[self.circuit.interactions[index].fields[0]];
            value == Node::Now(column) && rule != spared && self.breaks(rule)
        })
    }
}
