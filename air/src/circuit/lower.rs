//! Lowers the degree of a circuit, so that no component is written twice.
//!
//! A *helper* is a column that holds the value of some node. One constraint ties it to that node,
//! and all else reads the column, which has degree 1. So the lowered rules hold exactly where the
//! written ones do, and under the same names.
//!
//! The helpers are the nodes that the component [marks](super::Builder::mark), and then, from the
//! leaves up, the higher operand of each product that would still exceed the limit. Proofs depend
//! on this choice.

use alloc::{format, string::String, vec, vec::Vec};

use super::{Circuit, Constraint, Helper, Interaction, Node, NodeId, Pin};

impl Circuit {
    /// Adds the columns and rules of `part` after its own, with no degree above `limit`. The
    /// helpers follow the part's columns, and their names start with `scope`.
    pub fn append(&mut self, part: &Self, scope: &str, limit: usize) {
        let (first, first_periodic) = (self.columns.len(), self.periodic.len());
        let (is_used, mut names) = (part.used_nodes(), vec![None; part.graph.nodes().len()]);
        part.choose_helpers(&is_used, scope, limit, &mut names);
        self.columns.extend_from_slice(&part.columns);
        self.periodic.extend_from_slice(&part.periodic);

        let (mut ids, mut ties) = (vec![0; names.len()], Vec::new());
        for (id, &node) in part.graph.nodes().iter().enumerate().filter(|&(id, _)| is_used[id]) {
            ids[id] = self.graph.intern(match node {
                Node::Constant(_) => node,
                Node::Now(column) => Node::Now(first + column),
                Node::Next(column) => Node::Next(first + column),
                Node::Periodic(column) => Node::Periodic(first_periodic + column),
                Node::Add(a, b) => Node::Add(ids[a], ids[b]),
                Node::Sub(a, b) => Node::Sub(ids[a], ids[b]),
                Node::Mul(a, b) => Node::Mul(ids[a], ids[b]),
            });
            if let Some(name) = names[id].take() {
                let (column, value) = (self.columns.len(), ids[id]);
                ids[id] = self.graph.intern(Node::Now(column));
                self.columns.push(name.replacen('/', ".", 1));
                self.helpers.push(Helper { column, value });
                ties.push(Constraint { name, node: self.graph.intern(Node::Sub(ids[id], value)) });
            }
        }

        let constraint = |rule: &Constraint| Constraint { node: ids[rule.node], ..rule.clone() };
        self.constraints.extend(part.constraints.iter().map(constraint).chain(ties));
        self.pins
            .extend(part.pins.iter().map(|pin| Pin { column: first + pin.column, ..pin.clone() }));
        self.carried.extend(part.carried.iter().map(|column| first + column));
        self.interactions.extend(part.interactions.iter().map(|each| Interaction {
            name: each.name.clone(),
            multiplicity: ids[each.multiplicity],
            uses: each.uses.map(|column| first + column),
            tag: each.tag,
            fields: each.fields.iter().map(|&field| ids[field]).collect(),
        }));
    }

    /// What the rules read, each with how far its degree must stay below the limit: the bus
    /// multiplies a field by an auxiliary column, and a multiplicity by its neighbour's fields.
    fn roots(&self) -> impl Iterator<Item = (NodeId, usize)> {
        let messages = self.interactions.iter();
        let messages = messages.flat_map(|each| each.fields.iter().chain([&each.multiplicity]));
        self.constraints.iter().map(|rule| (rule.node, 0)).chain(messages.map(|&node| (node, 1)))
    }

    fn used_nodes(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.graph.nodes().len()];
        self.roots().for_each(|(root, _)| is_used[root] = true);
        for (id, &node) in self.graph.nodes().iter().enumerate().rev() {
            if let (true, Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b)) = (is_used[id], node)
            {
                (is_used[a], is_used[b]) = (true, true);
            }
        }
        is_used
    }

    /// Names the nodes that become helpers.
    fn choose_helpers(
        &self,
        is_used: &[bool],
        scope: &str,
        limit: usize,
        names: &mut [Option<String>],
    ) {
        if self.roots().all(|(root, room)| self.graph.degree(root) + room <= limit) {
            return;
        }
        let marks = self.marks.iter().filter(|mark| limit <= mark.limit);
        marks.for_each(|mark| names[mark.node] = Some(mark.name.clone()));

        let (mut degrees, mut count) = (vec![0; names.len()], 0..);
        let mut choose = |id: NodeId, degrees: &mut [usize], names: &mut [Option<String>]| {
            names[id] = count.next().map(|number| format!("{scope}/helper[{number}]"));
            degrees[id] = 1;
        };
        for (id, &node) in self.graph.nodes().iter().enumerate().filter(|&(id, _)| is_used[id]) {
            let degree = match node {
                Node::Add(a, b) | Node::Sub(a, b) => degrees[a].max(degrees[b]),
                Node::Mul(a, b) => {
                    while degrees[a] + degrees[b] > limit {
                        choose(if degrees[a] >= degrees[b] { a } else { b }, &mut degrees, names);
                    }
                    degrees[a] + degrees[b]
                }
                _ => self.graph.degree(id),
            };
            degrees[id] = if names[id].is_some() { 1 } else { degree };
        }
        for (root, room) in self.roots() {
            if degrees[root] + room > limit {
                choose(root, &mut degrees, names);
            }
        }
    }
}
