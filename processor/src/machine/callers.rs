//! Where in the source a machine is. Worked out on demand, so that running pays nothing for it.

use std::iter;

use septet_core::program::{Node, NodeId, Origin, OriginId};

use super::{Machine, Next, Stop};
use crate::ExecutionError;

impl<'p> Machine<'p> {
    /// The instruction to which the next cycle belongs, if it belongs to one.
    pub fn origin(&self) -> Option<&'p Origin> {
        self.origin_id().map(|id| self.program.forest().origin(id))
    }

    /// The `exec`s and calls that led to the next cycle, innermost first.
    pub fn callers(&self) -> Vec<&'p Origin> {
        self.callers_of(self.origin_id())
    }

    #[cold]
    pub(super) fn explain(&self, Stop { fault, decorator }: Stop) -> ExecutionError {
        let id = decorator.or(self.origin_id());
        let origin = id.map(|id| self.program.forest().origin(id));
        ExecutionError::new(fault, self.state.clock, origin, &self.callers_of(id))
    }

    fn origin_id(&self) -> Option<OriginId> {
        let forest = self.program.forest();
        let node = match self.next {
            Next::Exit => return None,
            Next::Open(entry) => self.aliases(entry).last()?,
            _ => self.innermost(),
        };
        let Node::Span(span) = forest.node(node) else { return forest.node_origin(node) };
        let index = if self.next == Next::InSpan { self.cursor.operation } else { 0 };
        let operation = span.origins().get(index).or(span.origins().last());
        operation.copied().or(forest.node_origin(node))
    }

    fn callers_of(&self, origin: Option<OriginId>) -> Vec<&'p Origin> {
        let forest = self.program.forest();
        let opening = match self.next {
            Next::Open(entry) => Some(entry),
            _ => None,
        };
        let path: Vec<NodeId> = (self.frames.iter().map(|frame| frame.entry).chain(opening))
            .flat_map(|entry| self.aliases(entry))
            .collect();
        // The last node of the path is the current one, and no caller.
        let calls = path.windows(2).rev().filter_map(|pair| {
            let site = forest.node_origin(pair[0])?;
            let is_call = match forest.node(pair[0]) {
                // A `dyncall` is a call around a `Dyn`, and counts once.
                Node::Call(_) => {
                    !matches!(forest.node(pair[1]), Node::Dyn)
                        || forest.node_origin(pair[1]).map(|id| forest.origin(id))
                            != Some(forest.origin(site))
                }
                Node::SysCall(_) | Node::Dyn | Node::Exec(_) | Node::External(_) => true,
                _ => false,
            };
            is_call.then_some(site)
        });
        let with_inliners = |site| iter::successors(Some(site), |&id| forest.origin(id).inlined_at);
        let inliner = origin.and_then(|id| forest.origin(id).inlined_at);
        inliner
            .into_iter()
            .chain(calls)
            .flat_map(with_inliners)
            .map(|id| forest.origin(id))
            .collect()
    }

    /// `entry`, then each node for which the one before stands, as far as they can be found.
    fn aliases(&self, entry: NodeId) -> impl Iterator<Item = NodeId> {
        let forest = self.program.forest();
        iter::successors(Some(entry), |&id| match *forest.node(id) {
            Node::Exec(callee) => Some(callee),
            Node::External(digest) => forest.find_procedure(digest),
            _ => None,
        })
    }
}
