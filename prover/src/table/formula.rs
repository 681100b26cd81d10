//! Base-field arithmetic on columns, written down to be compiled into a program.

use std::collections::HashMap;

use septet_air::circuit::{Graph, Node, NodeId};
use septet_core::{Felt, FieldElement};

use crate::kernels::tape::MAX_TERMS;

/// A cell that a formula reads for each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Input {
    Now(usize),
    Next(usize),
    Periodic(usize),
    /// The point of the domain that the row belongs to.
    Point,
}

/// The position of an [`Operation`] in its formula.
pub(super) type Value = usize;

/// Weights and constants are canonical.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Input(Input),
    Mul(Value, Value),
    Invert(Value),
    Sum(Vec<(Value, u64)>, u64),
}

impl Operation {
    pub fn operands(&self) -> Vec<Value> {
        match *self {
            Self::Input(_) => Vec::new(),
            Self::Mul(a, b) => vec![a, b],
            Self::Invert(a) => vec![a],
            Self::Sum(ref terms, _) => terms.iter().map(|&(value, _)| value).collect(),
        }
    }
}

/// Operations without repeats. They will run in the order in which they were first asked for.
#[derive(Clone, Default)]
pub(super) struct Formula {
    /// What stands for a column that is the same everywhere, or is worked out here.
    columns: HashMap<Input, Value>,
    operations: Vec<Operation>,
    known: HashMap<Operation, Value>,
    imported: HashMap<NodeId, Value>,
}

impl Formula {
    /// A formula over columns, some of them constant. What depends only on those is worked out at
    /// once.
    pub fn over(constants: impl Iterator<Item = Option<Felt>>) -> Self {
        let mut formula = Self::default();
        for (column, constant) in constants.enumerate() {
            let Some(constant) = constant.map(|constant| formula.constant(constant)) else {
                continue;
            };
            formula
                .columns
                .extend([Input::Now(column), Input::Next(column)].map(|at| (at, constant)));
        }
        formula
    }

    /// Makes `value` stand for a column of this row.
    pub fn define(&mut self, column: usize, value: Value) {
        self.columns.insert(Input::Now(column), value);
    }

    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    pub fn input(&mut self, input: Input) -> Value {
        self.columns.get(&input).copied().unwrap_or_else(|| self.intern(Operation::Input(input)))
    }

    pub fn constant(&mut self, constant: Felt) -> Value {
        self.sum([], constant)
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.integer_sum(&[(a, 1), (b, 1)])
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.integer_sum(&[(a, 1), (b, -1)])
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(weight), _) => self.sum([(b, weight)], Felt::ZERO),
            (_, Some(weight)) => self.sum([(a, weight)], Felt::ZERO),
            _ => self.intern(Operation::Mul(a.min(b), a.max(b))),
        }
    }

    /// The inverse of each value, for one inversion. If any is zero, all results are.
    pub fn invert_all(&mut self, values: &[Value]) -> Vec<Value> {
        let (mut product, mut inverses) = (self.constant(Felt::ONE), Vec::new());
        for &value in values {
            inverses.push(product);
            product = self.mul(product, value);
        }
        let mut inverse = self.intern(Operation::Invert(product));
        for (before, &value) in inverses.iter_mut().zip(values).rev() {
            (*before, inverse) = (self.mul(*before, inverse), self.mul(inverse, value));
        }
        inverses
    }

    pub fn integer_sum(&mut self, terms: &[(Value, i32)]) -> Value {
        let terms = terms.iter().map(|&(value, weight)| {
            let magnitude = Felt::from(weight.unsigned_abs());
            (value, if weight < 0 { -magnitude } else { magnitude })
        });
        self.sum(terms, Felt::ZERO)
    }

    pub fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (Value, Felt)>,
        mut constant: Felt,
    ) -> Value {
        let mut kept: Vec<(Value, u64)> = Vec::new();
        for (value, weight) in terms.into_iter().filter(|&(_, weight)| weight != Felt::ZERO) {
            if let Some(known) = self.as_constant(value) {
                constant += known * weight;
                continue;
            }
            if kept.len() == MAX_TERMS {
                kept = vec![(self.intern(Operation::Sum(kept, 0)), 1)];
            }
            kept.push((value, weight.as_int()));
        }
        match (&kept[..], constant.as_int()) {
            (&[(value, 1)], 0) => value,
            (_, constant) => self.intern(Operation::Sum(kept, constant)),
        }
    }

    /// The value of a node. A formula imports from one graph only.
    pub fn import(&mut self, graph: &Graph, root: NodeId) -> Value {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let node = graph.nodes()[id];
            if let Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) = node
                && let Some(missing) = [a, b].into_iter().find(|id| !self.imported.contains_key(id))
            {
                pending.push(missing);
                continue;
            }
            let value = match node {
                Node::Constant(value) => self.constant(Felt::new(value)),
                Node::Now(column) => self.input(Input::Now(column)),
                Node::Next(column) => self.input(Input::Next(column)),
                Node::Periodic(column) => self.input(Input::Periodic(column)),
                Node::Add(a, b) => self.add(self.imported[&a], self.imported[&b]),
                Node::Sub(a, b) => self.sub(self.imported[&a], self.imported[&b]),
                Node::Mul(a, b) => self.mul(self.imported[&a], self.imported[&b]),
            };
            self.imported.insert(id, value);
            pending.pop();
        }
        self.imported[&root]
    }

    pub fn as_constant(&self, value: Value) -> Option<Felt> {
        match &self.operations[value] {
            Operation::Sum(terms, constant) if terms.is_empty() => Some(Felt::new(*constant)),
            _ => None,
        }
    }

    fn intern(&mut self, operation: Operation) -> Value {
        *self.known.entry(operation).or_insert_with_key(|operation| {
            self.operations.push(operation.clone());
            self.operations.len() - 1
        })
    }
}
