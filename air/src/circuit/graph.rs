//! Polynomials as a graph in which equal subexpressions are one node.

use alloc::vec::Vec;
use core::ops::{Add, Mul, Sub};

use hashbrown::HashMap;
use septet_core::Felt;

/// The position of a [`Node`] in its [`Graph`].
pub type NodeId = usize;

/// What a polynomial can be evaluated over.
pub trait Ring:
    Copy + From<Felt> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl<T: Copy + From<Felt> + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Ring for T {}

/// One step of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A field element, by its canonical value.
    Constant(u64),
    /// A column of this row.
    Now(usize),
    /// A column of the next row.
    Next(usize),
    /// A periodic column at this row.
    Periodic(usize),
    /// A sum.
    Add(NodeId, NodeId),
    /// A difference.
    Sub(NodeId, NodeId),
    /// A product.
    Mul(NodeId, NodeId),
}

/// Nodes in an order in which operands come first. Some may be unused.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    degrees: Vec<usize>,
    ids: HashMap<Node, NodeId>,
}

impl Graph {
    /// The id of `node`, which is added unless it is there.
    pub(super) fn intern(&mut self, node: Node) -> NodeId {
        let node = match node {
            Node::Add(a, b) if a > b => Node::Add(b, a),
            Node::Mul(a, b) if a > b => Node::Mul(b, a),
            other => other,
        };
        *self.ids.entry(node).or_insert_with(|| {
            self.degrees.push(match node {
                Node::Constant(_) => 0,
                Node::Now(_) | Node::Next(_) | Node::Periodic(_) => 1,
                Node::Add(a, b) | Node::Sub(a, b) => self.degrees[a].max(self.degrees[b]),
                Node::Mul(a, b) => self.degrees[a] + self.degrees[b],
            });
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// All nodes, by id.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// A bound on the degree of a node. A periodic column counts as one.
    pub fn degree(&self, id: NodeId) -> usize {
        self.degrees[id]
    }

    /// The value of every node, by id.
    pub fn evaluate<E: Ring>(&self, now: &[E], next: &[E], periodic: &[E]) -> Vec<E> {
        let mut values: Vec<E> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            values.push(match node {
                Node::Constant(value) => Felt::new(value).into(),
                Node::Now(column) => now[column],
                Node::Next(column) => next[column],
                Node::Periodic(column) => periodic[column],
                Node::Add(a, b) => values[a] + values[b],
                Node::Sub(a, b) => values[a] - values[b],
                Node::Mul(a, b) => values[a] * values[b],
            });
        }
        values
    }
}
