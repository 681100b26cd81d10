//! Programs written as trees of operations, where a test must know exactly what runs.

use std::sync::Arc;

use septet_core::{
    Digest, Kernel, Operation, Program,
    program::{Forest, Node, NodeId, Origin, SourceFile, SpanBuilder},
};

use super::Case;

#[derive(Clone)]
pub enum Tree {
    Span(Vec<Operation>),
    Join(Box<[Tree; 2]>),
    Split(Box<[Tree; 2]>),
    Loop(Box<Tree>),
    Call(Box<Tree>),
    /// Also puts the callee in the kernel.
    SysCall(Box<Tree>),
    Dyn,
}

pub fn span<O: Into<Operation>>(operations: impl IntoIterator<Item = O>) -> Tree {
    Tree::Span(operations.into_iter().map(Into::into).collect())
}

impl Tree {
    pub fn then(self, second: Self) -> Self {
        Self::Join([self, second].into())
    }

    pub fn or_else(self, otherwise: Self) -> Self {
        Self::Split([self, otherwise].into())
    }

    pub fn looped(self) -> Self {
        Self::Loop(self.into())
    }

    pub fn called(self) -> Self {
        Self::Call(self.into())
    }

    pub fn syscalled(self) -> Self {
        Self::SysCall(self.into())
    }

    /// The program, on a stack that is given top first.
    pub fn on(&self, stack: &[u64]) -> Case {
        let (mut forest, mut kernel) = (Forest::default(), Vec::new());
        let root = self.plant(&mut forest, &mut kernel);
        Case::of(Program::new(forest, root, Kernel::new(kernel).unwrap())).stack(stack)
    }

    /// The hash as the stack holds it, top first.
    pub fn hash_cells(&self) -> [u64; 4] {
        let word = self.on(&[]).program.hash().word();
        [3, 2, 1, 0].map(|element| word[element].as_int())
    }

    fn plant(&self, forest: &mut Forest, kernel: &mut Vec<Digest>) -> NodeId {
        let node = match self {
            Self::Span(operations) => {
                let file = Arc::new(SourceFile::new("tree".into(), "".into()));
                let origin = Origin::new(file, 0..0, "span".into(), None);
                let (origin, mut span) = (forest.add_origin(origin), SpanBuilder::default());
                operations.iter().for_each(|&operation| span.push(operation, origin));
                Node::Span(span.finish())
            }
            Self::Join(pair) => {
                Node::Join(pair[0].plant(forest, kernel), pair[1].plant(forest, kernel))
            }
            Self::Split(pair) => {
                Node::Split(pair[0].plant(forest, kernel), pair[1].plant(forest, kernel))
            }
            Self::Loop(body) => Node::Loop(body.plant(forest, kernel)),
            Self::Call(callee) => Node::Call(callee.plant(forest, kernel)),
            Self::SysCall(callee) => {
                let callee = callee.plant(forest, kernel);
                kernel.push(forest.digest(callee));
                Node::SysCall(callee)
            }
            Self::Dyn => Node::Dyn,
        };
        let id = forest.add(node, None);
        forest.mark_procedure(id);
        id
    }
}
