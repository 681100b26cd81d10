//! The blocks of a program and of the procedures that it may reach.

use alloc::{collections::BTreeMap, vec::Vec};

use super::{Origin, OriginId, Span};
use crate::{Digest, Felt, Opcode, rpo};

/// Names a [`Node`] in a [`Forest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// A number below [`Forest::node_count`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A block of code. Each takes a cycle to open and an `END` to close, unless it says otherwise.
#[derive(Clone, Debug)]
pub enum Node {
    /// Operations without control flow.
    Span(Span),
    /// One block, then the other.
    Join(NodeId, NodeId),
    /// Pops a bit: the first block if it is 1, the second if it is 0.
    Split(NodeId, NodeId),
    /// Runs the body for as long as it pops a 1.
    Loop(NodeId),
    /// Runs the block in a new context.
    Call(NodeId),
    /// Runs a kernel procedure in the root context.
    SysCall(NodeId),
    /// Runs the procedure whose hash is the top word, which stays on the stack.
    Dyn,
    /// The procedure of this hash, looked up when it is reached. Takes no cycle of its own.
    External(Digest),
    /// Another block, reached by the `exec` that is this node's origin. It has that block's hash
    /// and takes no cycle of its own: it only lets a failure name the caller.
    Exec(NodeId),
}

impl Node {
    /// The operation that opens the block, unless the node only stands for another.
    pub fn opcode(&self) -> Option<Opcode> {
        Some(match self {
            Self::Span(_) => Opcode::Span,
            Self::Join(..) => Opcode::Join,
            Self::Split(..) => Opcode::Split,
            Self::Loop(_) => Opcode::Loop,
            Self::Call(_) => Opcode::Call,
            Self::SysCall(_) => Opcode::SysCall,
            Self::Dyn => Opcode::Dyn,
            Self::External(_) | Self::Exec(_) => return None,
        })
    }

    /// The first and second child, where there is one.
    pub fn children(&self) -> [Option<NodeId>; 2] {
        match *self {
            Self::Join(first, second) | Self::Split(first, second) => [Some(first), Some(second)],
            Self::Loop(only) | Self::Call(only) | Self::SysCall(only) | Self::Exec(only) => {
                [Some(only), None]
            }
            Self::Span(_) | Self::Dyn | Self::External(_) => [None, None],
        }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    digest: Digest,
    origin: Option<OriginId>,
}

/// Blocks with their hashes and origins. Children come before their parents, and may be shared.
///
/// Methods panic on an id from another forest.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    entries: Vec<Entry>,
    origins: Vec<Origin>,
    procedures: BTreeMap<Digest, NodeId>,
}

impl Forest {
    /// Hashes a block and adds it. `origin` is the instruction to blame if opening or closing fails.
    pub fn add(&mut self, node: Node, origin: Option<OriginId>) -> NodeId {
        let digest = match &node {
            Node::Span(span) => span.digest(),
            Node::External(digest) => *digest,
            Node::Exec(callee) => self.digest(*callee),
            control => {
                let [first, second] = self.child_digests(control).map(Digest::word);
                let domain = control.opcode().map_or(0, Opcode::value);
                rpo::merge(first, second, Felt::new(domain)).into()
            }
        };
        self.entries.push(Entry { node, digest, origin });
        NodeId(self.entries.len() as u32 - 1)
    }

    /// Records an origin.
    pub fn add_origin(&mut self, origin: Origin) -> OriginId {
        self.origins.push(origin);
        OriginId(self.origins.len() as u32 - 1)
    }

    /// Lets [`Node::Dyn`] and [`Node::External`] find this block by its hash.
    pub fn mark_procedure(&mut self, id: NodeId) {
        let mut body = id;
        while let Node::Exec(callee) = self.node(body) {
            body = *callee;
        }
        // An external node would only ever find itself.
        if !matches!(self.node(body), Node::External(_)) {
            self.procedures.entry(self.digest(id)).or_insert(id);
        }
    }

    /// The procedure with this hash.
    pub fn find_procedure(&self, digest: Digest) -> Option<NodeId> {
        self.procedures.get(&digest).copied()
    }

    /// A block.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.entries[id.index()].node
    }

    /// The hash of a block.
    pub fn digest(&self, id: NodeId) -> Digest {
        self.entries[id.index()].digest
    }

    /// The hashes that a control block's own hash covers. An absent child counts as zeros.
    pub fn child_digests(&self, node: &Node) -> [Digest; 2] {
        node.children().map(|child| child.map_or(Digest::ZERO, |id| self.digest(id)))
    }

    /// The instruction that made a block, if one did.
    pub fn node_origin(&self, id: NodeId) -> Option<OriginId> {
        self.entries[id.index()].origin
    }

    /// An origin.
    pub fn origin(&self, id: OriginId) -> &Origin {
        &self.origins[id.0 as usize]
    }

    /// The number of blocks.
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// Every block's id, children first.
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.entries.len() as u32).map(NodeId)
    }
}
