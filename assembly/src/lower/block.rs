//! A body under construction, and the tree that it becomes.

use std::collections::HashMap;

use septet_core::program::{Forest, Node, NodeId, Origin, OriginId, SpanBuilder};

use crate::instruction::Step;

/// Straight-line code that has not yet become a span.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub steps: Vec<(Step, OriginId)>,
    /// How many of the steps are operations. Only this may shape the tree, since a decorator
    /// must not change a hash.
    pub operations: u64,
    /// The length of the longest chain of inlined procedures in it.
    pub inline_depth: u32,
}

impl Run {
    pub fn push(&mut self, step: Step, origin: OriginId) {
        self.operations += u64::from(matches!(step, Step::Operation(_)));
        self.steps.push((step, origin));
    }

    pub fn append(&mut self, other: &Run, times: u64) {
        if other.steps.is_empty() {
            return;
        }
        for _ in 0..times {
            self.steps.extend_from_slice(&other.steps);
        }
        self.operations += other.operations * times;
        self.inline_depth = self.inline_depth.max(other.inline_depth);
    }

    /// Appends a callee's code, with origins that lead back to the `exec` at `site`.
    /// Returns how many origins that took.
    pub fn inline(&mut self, callee: &Run, site: OriginId, forest: &mut Forest) -> usize {
        let mut copies = HashMap::new();
        for &(step, origin) in &callee.steps {
            self.push(step, copy_origin(origin, site, &mut copies, forest));
        }
        if callee.operations > 0 {
            self.inline_depth = self.inline_depth.max(callee.inline_depth + 1);
        }
        copies.len()
    }

    pub fn to_span(&self, forest: &mut Forest) -> NodeId {
        let mut span = SpanBuilder::default();
        for &(step, origin) in &self.steps {
            match step {
                Step::Operation(operation) => span.push(operation, origin),
                Step::Decorator(decorator) => span.decorate(decorator, origin),
            }
        }
        forest.add(Node::Span(span.finish()), None)
    }
}

/// Copies the chain of origins that starts at `origin`, and continues the copy at `site`.
fn copy_origin(
    origin: OriginId,
    site: OriginId,
    copies: &mut HashMap<OriginId, OriginId>,
    forest: &mut Forest,
) -> OriginId {
    let mut uncopied = Vec::new();
    let mut next = Some(origin);
    let mut copy = loop {
        let Some(link) = next else { break site };
        if let Some(&copy) = copies.get(&link) {
            break copy;
        }
        uncopied.push(link);
        next = forest.origin(link).inlined_at;
    };
    for link in uncopied.into_iter().rev() {
        let Origin { file, bytes, procedure, .. } = forest.origin(link).clone();
        copy = forest.add_origin(Origin::new(file, bytes, procedure, Some(copy)));
        copies.insert(link, copy);
    }
    copy
}

/// Finished nodes, and the straight-line code after them.
#[derive(Default)]
pub(super) struct Block {
    nodes: Vec<NodeId>,
    pub run: Run,
    /// See [`Limits::unrolled_operations`](crate::Limits::unrolled_operations).
    pub unrolled: u64,
}

impl Block {
    pub fn is_straight(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn push_node(&mut self, node: NodeId, forest: &mut Forest) {
        let run = std::mem::take(&mut self.run);
        if !run.steps.is_empty() {
            self.nodes.push(run.to_span(forest));
        }
        self.nodes.push(node);
    }

    /// Joins the parts into a balanced tree.
    pub fn to_node(&self, forest: &mut Forest) -> NodeId {
        let mut level = self.nodes.clone();
        if level.is_empty() || !self.run.steps.is_empty() {
            level.push(self.run.to_span(forest));
        }
        while level.len() > 1 {
            let join = |pair: &[NodeId]| match *pair {
                [first, second] => forest.add(Node::Join(first, second), None),
                _ => pair[0],
            };
            level = level.chunks(2).map(join).collect();
        }
        level[0]
    }
}

/// A tree that runs `node` `times` times, at least once. Halves are shared, so its size is
/// logarithmic.
pub(super) fn repeated(node: NodeId, times: u64, forest: &mut Forest) -> NodeId {
    (0..times.ilog2()).rev().fold(node, |half, bit| {
        let doubled = forest.add(Node::Join(half, half), None);
        if times >> bit & 1 == 1 { forest.add(Node::Join(doubled, node), None) } else { doubled }
    })
}
