//! Follows a run through its blocks, to learn which procedure each cycle belongs to.
//!
//! [`Machine::callers`] would walk the whole stack. This keeps up with each call and return instead.

use std::iter;

use septet::{
    Program,
    tools::{
        blocks::{Forest, Node, NodeId, OriginId},
        machine::{CycleObserver, Machine, Observer, Step},
    },
};

use super::{
    calls::Calls,
    instructions::{self, BlockUse, Instruction},
};

/// The name of an entry point that has no instruction to tell its name.
const ENTRY: &str = "begin";

pub struct Profiler<'p> {
    program: &'p Program,
    /// For each block, the procedure in which it is written.
    owners: Vec<Option<&'p str>>,
    uses: Vec<BlockUse>,
    frames: Vec<Frame>,
    /// The `exec` that copied the last operation into its span, if one did.
    inlined_at: Option<OriginId>,
    calls: Calls<'p>,
}

/// An open block.
struct Frame {
    node: NodeId,
    /// The position of the child that opens next.
    child: u8,
    /// The depth of the calls inside it.
    depth: usize,
}

impl<'p> Profiler<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            owners: owners(program.forest()),
            uses: vec![BlockUse::default(); program.forest().node_count()],
            frames: Vec::new(),
            inlined_at: None,
            calls: Calls::new(),
        }
    }

    pub fn finish(self) -> (Calls<'p>, Vec<Instruction<'p>>) {
        (self.calls, instructions::tally(self.program.forest(), &self.uses))
    }

    fn open(&mut self, node: NodeId, machine: &Machine<'_>) {
        let forest = self.program.forest();
        let (entry, mut starts_procedure) = self.next_child(node);
        // Each `exec` between the parent and the block leads into a procedure.
        let aliases = iter::successors(Some(entry), |&id| match *forest.node(id) {
            Node::Exec(callee) => Some(callee),
            Node::External(digest) => forest.find_procedure(digest),
            _ => None,
        });
        for id in aliases {
            let owner = self.owners[id.index()].or((self.calls.depth() == 0).then_some(ENTRY));
            if let Some(name) = owner.filter(|_| starts_procedure) {
                self.calls.enter(name);
            }
            starts_procedure = true;
        }
        let takes_else =
            matches!(forest.node(node), Node::Split(..)) && machine.state().window()[0] == 0;
        self.frames.push(Frame { node, child: takes_else.into(), depth: self.calls.depth() });
        self.uses[node.index()].runs += 1;
    }

    /// The node by which the innermost block names `opening`, and whether it calls that.
    fn next_child(&mut self, opening: NodeId) -> (NodeId, bool) {
        let forest = self.program.forest();
        let Some(frame) = self.frames.last_mut() else { return (self.program.root(), true) };
        let parent = forest.node(frame.node);
        let entry = parent.children()[usize::from(frame.child)].unwrap_or(opening);
        frame.child = matches!(parent, Node::Join(..)).into();
        let origin = |id| forest.node_origin(id).map(|origin| forest.origin(origin));
        let is_call = match parent {
            // A `dyncall` is a call around a `Dyn`, and counts once.
            Node::Call(_) => origin(frame.node) != origin(entry),
            Node::SysCall(_) | Node::Dyn => true,
            _ => false,
        };
        (entry, is_call)
    }

    /// Enters the procedures that were copied into a span around one of its operations.
    fn follow_inlining(&mut self, span: NodeId, index: usize) {
        let forest = self.program.forest();
        let Node::Span(span) = forest.node(span) else { unreachable!("operations are in spans") };
        let origin = forest.origin(span.origins()[index]);
        if origin.inlined_at == self.inlined_at {
            return;
        }
        self.return_to_block();
        self.inlined_at = origin.inlined_at;
        let chain = iter::successors(Some(origin), |inner| Some(forest.origin(inner.inlined_at?)));
        // The outermost is the span's own procedure.
        for origin in chain.collect::<Vec<_>>().into_iter().rev().skip(1) {
            self.calls.enter(&origin.procedure);
        }
    }

    fn return_to_block(&mut self) {
        self.calls.return_to(self.frames.last().map_or(0, |frame| frame.depth));
        self.inlined_at = None;
    }
}

impl CycleObserver for Profiler<'_> {
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {
        match step {
            Step::Operation { span, index, .. } => self.follow_inlining(span, index),
            Step::Open(node) => {
                self.open(node, machine);
                self.uses[node.index()].cycles += 1;
            }
            Step::Respan { span: node, .. } | Step::Repeat(node) => {
                self.uses[node.index()].cycles += 1;
            }
            Step::End { node, .. } => {
                self.return_to_block();
                self.uses[node.index()].cycles += 1;
            }
        }
        self.calls.tick();
        if matches!(step, Step::End { .. }) {
            self.frames.pop();
            self.return_to_block();
        }
    }
}

impl Observer for Profiler<'_> {}

/// The procedure in which each block is written. An empty span does not tell.
fn owners(forest: &Forest) -> Vec<Option<&str>> {
    let outermost = |origin| {
        let chain = iter::successors(Some(origin), |&id| forest.origin(id).inlined_at);
        &*forest.origin(chain.last().unwrap_or(origin)).procedure
    };
    let mut owners: Vec<Option<&str>> = Vec::with_capacity(forest.node_count());
    for id in forest.node_ids() {
        owners.push(match forest.node(id) {
            Node::Span(span) => {
                let decorated = span.decorations().first().map(|decoration| decoration.origin);
                span.origins().first().copied().or(decorated).map(outermost)
            }
            Node::Join(first, second) => owners[first.index()].or(owners[second.index()]),
            _ => forest.node_origin(id).map(outermost),
        });
    }
    owners
}
