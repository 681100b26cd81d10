//! A row under change. Setting a cell evaluates only what depends on it.

use std::collections::BTreeSet;

use septet_air::{
    circuit::{Circuit, Node, NodeId},
    components::range::LAST_VALUE,
    messages::Tag,
};
use septet_core::{Felt, FieldElement};
use septet_processor::trace::ComponentTrace;

use super::rows_that_read;
use crate::circuit;

/// What depends on one cell, directly or not.
#[derive(Default)]
struct Dependants {
    nodes: Vec<NodeId>,
    constraints: BTreeSet<usize>,
    range_checks: Vec<usize>,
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
            let Circuit { constraints, interactions, .. } = circuit;
            let is_range_check = |&index: &usize| {
                let each = &interactions[index];
                each.tag == Tag::Range16
                    && each.uses.is_none()
                    && (depends[each.multiplicity] || depends[each.fields[0]])
            };
            Dependants {
                nodes: (0..depends.len()).filter(|&id| depends[id]).collect(),
                constraints: (0..constraints.len())
                    .filter(|&index| depends[constraints[index].node])
                    .collect(),
                range_checks: (0..interactions.len()).filter(is_range_check).collect(),
            }
        };
        let columns = || 0..circuit.columns.len();
        Self([Node::Now, Node::Next].map(|cell| columns().map(cell).map(dependants).collect()))
    }
}

/// A constraint, in the row itself (side 0) or in the row before (side 1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Check {
    pub side: usize,
    pub constraint: usize,
}

pub(super) struct Scratch<'a> {
    circuit: &'static Circuit,
    wiring: &'a Wiring,
    cells: Vec<Felt>,
    /// The value of every node, on each side that the row has.
    sides: Vec<Vec<Felt>>,
}

impl<'a> Scratch<'a> {
    pub fn new(trace: &ComponentTrace, row: usize, wiring: &'a Wiring) -> Self {
        let circuit = circuit(trace.component);
        let cells = trace.columns.iter().map(|column| Felt::new(column[row])).collect();
        let sides = rows_that_read(row).rev().map(|row| circuit.evaluate_row(&trace.columns, row));
        Self { circuit, wiring, cells, sides: sides.collect() }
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

    pub fn excess(&self, check: Check) -> Felt {
        self.sides[check.side][self.circuit.constraints[check.constraint].node]
    }

    pub fn checks(&self, constraint: usize) -> impl Iterator<Item = Check> + use<> {
        (0..self.sides.len()).map(move |side| Check { side, constraint })
    }

    pub fn broken(&self) -> impl Iterator<Item = Check> {
        let checks = (0..self.circuit.constraints.len()).flat_map(|index| self.checks(index));
        checks.filter(|&check| self.excess(check) != Felt::ZERO)
    }

    pub fn columns_in(&self, check: Check) -> Vec<usize> {
        let dependants = &self.wiring.0[check.side];
        let reads = |&column: &usize| dependants[column].constraints.contains(&check.constraint);
        (0..self.cells.len()).filter(reads).collect()
    }

    /// Whether every range check that depends on the column passes.
    pub fn is_in_range(&self, column: usize) -> bool {
        self.sides.iter().zip(&self.wiring.0).all(|(values, dependants)| {
            dependants[column].range_checks.iter().all(|&index| {
                let check = &self.circuit.interactions[index];
                values[check.multiplicity] == Felt::ZERO
                    || values[check.fields[0]].as_int() <= LAST_VALUE
            })
        })
    }
}
