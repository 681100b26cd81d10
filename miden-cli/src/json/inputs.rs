//! The `.inputs` file: the public stack and the prover's advice.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use septet::{
    AdviceInputs, Felt, StackInputs,
    merkle::{
        InnerNodeInfo, MerkleError, MerkleTree, NodeIndex, PartialMerkleTree, smt::SimpleSmt,
    },
};
use serde::{Deserialize, de::IgnoredAny};

use super::values::{BareElement, Element, HexWord, Integer, quote};
use crate::{error::Error, printable::inline, terminal};

const FIELDS: [&str; 4] = ["operand_stack", "advice_stack", "advice_map", "merkle_store"];

/// The contents of an `.inputs` file.
#[derive(Default, Deserialize)]
#[serde(expecting = "an object with an `operand_stack`")]
pub struct Inputs {
    #[serde(skip)]
    pub path: PathBuf,
    operand_stack: Option<Vec<Element>>,
    advice_stack: Option<Vec<Element>>,
    advice_map: Option<BTreeMap<HexWord, Vec<BareElement>>>,
    merkle_store: Option<Vec<Tree>>,
    #[serde(flatten)]
    unknown: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
enum Tree {
    /// All the leaves.
    #[serde(rename = "merkle_tree")]
    Full(Vec<HexWord>),
    /// Leaves at depth 64 by index; the others are zero.
    #[serde(rename = "sparse_merkle_tree")]
    Sparse(Vec<(Integer, HexWord)>),
    /// Nodes by depth and index, enough to give the root.
    #[serde(rename = "partial_merkle_tree")]
    Partial(Vec<((Integer, Integer), HexWord)>),
}

impl Inputs {
    /// Reads the given file, or else the `.inputs` file beside `sibling` if there is one.
    pub fn read(given: Option<&Path>, sibling: &Path) -> Result<Self, Error> {
        let path = given.map_or_else(|| sibling.with_extension("inputs"), Path::to_owned);
        if given.is_none() && path.symlink_metadata().is_err() {
            return Ok(Self { path, ..Self::default() });
        }
        let inputs: Self = super::read(&path)?;
        for field in inputs.unknown.keys() {
            let is_near = |known: &&str| {
                field.len() < 2 * known.len()
                    && strsim::osa_distance(known, &field.to_lowercase()) <= 3
            };
            let meant = FIELDS.into_iter().find(is_near);
            let field = quote(field);
            // A section that is missing counts as empty, so a misspelt one must not pass.
            if meant.is_some() || inputs.operand_stack.is_none() {
                let meant = meant.unwrap_or(FIELDS[0]);
                let problem = format!("unknown field {field}; did you mean \"{meant}\"?");
                return Err(Error::invalid(&path, problem));
            }
            let path = inline(path.display());
            terminal::complain(&format!("warning: {path}: ignoring the unknown field {field}"));
        }
        Ok(Self { path, ..inputs })
    }

    /// The file lists the top of the stack last.
    pub fn stack(&self) -> StackInputs {
        StackInputs::from_cells(
            elements(self.operand_stack.as_deref().unwrap_or_default()).rev().collect(),
        )
    }

    pub fn advice(&self) -> Result<AdviceInputs, Error> {
        let entries = self.advice_map.iter().flatten();
        let mut advice = AdviceInputs::default()
            .with_stack(elements(self.advice_stack.as_deref().unwrap_or_default()))
            .with_map(
                entries.map(|(key, values)| (key.0, values.iter().map(|value| value.0).collect())),
            );
        for (index, tree) in self.merkle_store.iter().flatten().enumerate() {
            let invalid =
                |error| Error::invalid(&self.path, format!("merkle_store[{index}]: {error}"));
            advice = advice.with_merkle_nodes(tree.inner_nodes().map_err(invalid)?);
        }
        Ok(advice)
    }
}

fn elements(values: &[Element]) -> impl DoubleEndedIterator<Item = Felt> {
    values.iter().copied().map(Felt::from)
}

impl Tree {
    fn inner_nodes(&self) -> Result<Vec<InnerNodeInfo>, MerkleError> {
        let word = |hex: &HexWord| hex.0.word().into();
        Ok(match self {
            Self::Full(leaves) => MerkleTree::new(leaves.iter().map(word).collect::<Vec<_>>())?
                .inner_nodes()
                .collect(),
            Self::Sparse(leaves) => {
                let leaves = leaves.iter().map(|(index, leaf)| (index.0, word(leaf)));
                SimpleSmt::<64>::with_leaves(leaves)?.inner_nodes().collect()
            }
            // `with_leaves` panics when there are none.
            Self::Partial(nodes) if nodes.is_empty() => Vec::new(),
            Self::Partial(nodes) => {
                let nodes = nodes.iter().map(|((Integer(depth), Integer(index)), node)| {
                    let depth =
                        u8::try_from(*depth).map_err(|_| MerkleError::DepthTooBig(*depth))?;
                    Ok((NodeIndex::new(depth, *index)?, word(node)))
                });
                let nodes: Vec<_> = nodes.collect::<Result<_, MerkleError>>()?;
                PartialMerkleTree::with_leaves(nodes)?.inner_nodes().collect()
            }
        })
    }
}
