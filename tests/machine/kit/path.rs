//! Merkle paths of any depth, without the rest of their tree.

use septet_core::{Felt, FieldElement, MODULUS, Opcode::MpVerify, Word, rpo};
use septet_processor::{AdviceInputs, merkle::InnerNodeInfo};

use super::{Case, Run, Tree, corpus::stack, span};

/// A leaf, and the nodes from it up to a root.
pub struct Path {
    siblings: Vec<Word>,
    nodes: Vec<InnerNodeInfo>,
    /// `[LEAF, depth, index, ROOT]`
    pub operands: Vec<u64>,
}

impl Path {
    /// The path whose turns are the bits of `turns`.
    pub fn new(depth: u64, turns: u64) -> Self {
        let word = |seed: u64| [1, 2, 3, 4].map(|element| Felt::new(10 * seed + element));
        let siblings: Vec<Word> = (1..=depth).map(word).collect();
        let (mut nodes, mut node) = (Vec::new(), word(0));
        for (level, &sibling) in siblings.iter().enumerate() {
            let is_right = u128::from(turns) >> level & 1 == 1;
            let (left, right) = if is_right { (sibling, node) } else { (node, sibling) };
            node = rpo::merge(left, right, Felt::ZERO);
            nodes.push(InnerNodeInfo {
                value: node.into(),
                left: left.into(),
                right: right.into(),
            });
        }
        let cells = |word: Word| [3, 2, 1, 0].map(|element| word[element].as_int());
        let operands = [&cells(word(0))[..], &[depth, turns % MODULUS], &cells(node)].concat();
        Self { siblings, nodes, operands }
    }

    pub fn case(&self, program: Tree) -> Case {
        let advice = AdviceInputs::default().with_merkle_nodes(self.nodes.iter().cloned());
        program.on(&stack(&self.operands)).advice(advice)
    }

    /// The run that verifies this path, whatever the interpreter thinks of it.
    pub fn insist(&self) -> Run {
        let decoy = Self::new(1, 0);
        let case = decoy.case(span([MpVerify])).stack(&stack(&self.operands));
        let cells = |path: &Self| path.operands.iter().copied().enumerate().collect::<Vec<_>>();
        let mut run = case.pretend(MpVerify, &cells(&decoy), &cells(self));
        let siblings = self.siblings.iter().map(|word| word.map(|element| element.as_int()));
        run.segments[0].merkle_paths = vec![siblings.collect()];
        run
    }
}
