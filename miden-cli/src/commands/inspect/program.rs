//! The tree of blocks that a program's hash covers.

use std::fmt;

use septet::{
    Digest, Program,
    tools::blocks::{Forest, Node, NodeId, Opcode},
};
use serde::Serialize;

use super::span::{self, Batch};
use crate::printable::inline;

/// Deeper blocks are not indented further, so that the text stays in proportion to the program.
const MAX_INDENT: usize = 24;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "program")]
pub struct ProgramReport<'p> {
    program_hash: String,
    kernel: Vec<String>,
    /// The root comes first. A block that is shared appears once.
    blocks: Vec<Block<'p>>,
}

#[derive(Serialize)]
struct Block<'p> {
    name: &'static str,
    op_bits: Option<String>,
    hash: String,
    instruction: Option<&'p str>,
    /// Positions among the blocks.
    children: Vec<usize>,
    batches: Vec<Batch<'p>>,
    #[serde(skip)]
    depth: usize,
}

impl<'p> ProgramReport<'p> {
    pub fn new(program: &'p Program) -> Self {
        let forest = program.forest();
        let targets = targets(forest);
        let mut positions = vec![None; forest.node_count()];
        let mut blocks: Vec<Block<'p>> = Vec::new();
        let mut pending = vec![(program.root(), None::<usize>)];
        while let Some((id, parent)) = pending.pop() {
            let id = targets[id.index()];
            let position = *positions[id.index()].get_or_insert_with(|| {
                let position = blocks.len();
                let depth = parent.map_or(0, |parent| blocks[parent].depth + 1);
                blocks.push(Block::new(forest, id, depth));
                let children = match *forest.node(id) {
                    Node::External(digest) => [forest.find_procedure(digest), None],
                    ref node => node.children(),
                };
                pending.extend(children.into_iter().rev().flatten().map(|id| (id, Some(position))));
                position
            });
            if let Some(parent) = parent {
                blocks[parent].children.push(position);
            }
        }
        let kernel = program.kernel().procedures().iter().map(Digest::to_string).collect();
        Self { program_hash: program.hash().to_string(), kernel, blocks }
    }
}

/// The block for which each node stands. An `exec` is no block of its own.
fn targets(forest: &Forest) -> Vec<NodeId> {
    let mut targets = Vec::with_capacity(forest.node_count());
    for id in forest.node_ids() {
        targets.push(match forest.node(id) {
            Node::Exec(callee) => targets[callee.index()],
            _ => id,
        });
    }
    targets
}

impl<'p> Block<'p> {
    fn new(forest: &'p Forest, id: NodeId, depth: usize) -> Self {
        let node = forest.node(id);
        Self {
            name: node.opcode().map_or("EXTERNAL", Opcode::name),
            op_bits: node.opcode().map(span::op_bits),
            hash: forest.digest(id).to_string(),
            instruction: forest.node_origin(id).map(|origin| forest.origin(origin).text()),
            children: Vec::new(),
            batches: match node {
                Node::Span(span) => span::batches(span, forest),
                _ => Vec::new(),
            },
            depth,
        }
    }
}

/// Its line in the tree. A block that is named by its hash has that in place of op bits.
impl fmt::Display for Block<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.op_bits.as_ref().unwrap_or(&self.hash), self.name)?;
        self.children.iter().try_for_each(|child| write!(f, " #{child}"))?;
        self.instruction.iter().try_for_each(|instruction| write!(f, "  {}", inline(instruction)))
    }
}

impl fmt::Display for ProgramReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Program hash: {}", self.program_hash)?;
        writeln!(f, "Kernel procedures: {}", self.kernel.len())?;
        self.kernel.iter().try_for_each(|hash| writeln!(f, "  {hash}"))?;
        writeln!(f, "Blocks: {}", self.blocks.len())?;
        for (position, block) in self.blocks.iter().enumerate() {
            let indent = "  ".repeat(block.depth.min(MAX_INDENT));
            write!(f, "\n{indent}#{position} {block}")?;
            for (index, batch) in block.batches.iter().enumerate() {
                write!(f, "\n{indent}  batch {index}")?;
                batch.lines().try_for_each(|line| write!(f, "\n{indent}    {line}"))?;
            }
        }
        Ok(())
    }
}
