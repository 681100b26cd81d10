//! The prover's own inputs: a stack, a map and a store of Merkle trees.

mod falcon;
mod injectors;
mod square_root;
mod work;

use hashbrown::HashMap;
use miden_crypto::merkle::{InnerNodeInfo, NodeIndex};
use septet_core::{Digest, Felt, FieldElement, Word, rpo};

pub(crate) use self::{square_root::square_root, work::Work};
use crate::{Fault, MerkleStore};

/// What a Merkle node counts towards the limit. It holds 12 elements, but takes two permutations
/// to add, and an endless loop must reach the limit within a minute.
const NODE_SIZE: usize = 24;

/// The advice with which a run starts. The verifier needs none of it, but a proof does not hide it.
#[derive(Clone, Debug, Default)]
pub struct AdviceInputs {
    stack: Vec<Felt>,
    map: HashMap<Digest, Vec<Felt>>,
    store: MerkleStore,
}

impl AdviceInputs {
    /// Adds elements to the advice stack, to be read in this order after those that it has.
    pub fn with_stack(mut self, elements: impl IntoIterator<Item = Felt>) -> Self {
        self.stack.extend(elements);
        self
    }

    /// Adds entries to the advice map.
    pub fn with_map(mut self, entries: impl IntoIterator<Item = (Digest, Vec<Felt>)>) -> Self {
        self.map.extend(entries);
        self
    }

    /// Adds to the Merkle store: pass the `inner_nodes()` of a tree or of another store.
    pub fn with_merkle_nodes(mut self, nodes: impl IntoIterator<Item = InnerNodeInfo>) -> Self {
        self.store.extend(nodes);
        self
    }
}

/// The advice of a run in progress.
#[derive(Clone, Debug)]
pub struct Advice {
    /// The last element is read first.
    stack: Vec<Felt>,
    map: HashMap<Digest, Vec<Felt>>,
    store: MerkleStore,
    /// The elements in `map`, keys included.
    map_size: usize,
    initial_size: usize,
    limit: usize,
}

impl Advice {
    pub(crate) fn new(inputs: AdviceInputs, limit: usize) -> Self {
        let AdviceInputs { mut stack, map, store } = inputs;
        stack.reverse();
        let map_size = map.values().map(|values| entry_size(values)).sum();
        let mut advice = Self { stack, map, store, map_size, initial_size: 0, limit };
        advice.initial_size = advice.size();
        advice
    }

    /// The elements on the advice stack, in the order in which they will be read.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = Felt> {
        self.stack.iter().rev().copied()
    }

    /// Puts elements on the advice stack, so that they are read next and in this order.
    pub fn push(&mut self, elements: &[Felt]) {
        self.stack.extend(elements.iter().rev());
    }

    /// The advice map's value for a key.
    pub fn get(&self, key: Digest) -> Option<&[Felt]> {
        self.map.get(&key).map(Vec::as_slice)
    }

    /// Sets the advice map's value for a key.
    pub fn insert(&mut self, key: Digest, values: Vec<Felt>) {
        self.map_size += entry_size(&values);
        self.map_size -= self.map.insert(key, values).map_or(0, |old| entry_size(&old));
    }

    /// How many elements the advice map holds, keys included.
    pub fn map_elements(&self) -> usize {
        self.map_size
    }

    /// The Merkle store.
    pub fn store(&self) -> &MerkleStore {
        &self.store
    }

    /// The Merkle store, to add trees to.
    pub fn store_mut(&mut self) -> &mut MerkleStore {
        &mut self.store
    }

    /// Takes the next `N` elements, as canonical integers.
    #[inline]
    pub(crate) fn pop<const N: usize>(&mut self) -> Result<[u64; N], Fault> {
        let available = self.stack.len();
        let Some(last) = self.stack.last_chunk::<N>() else {
            return Err(Fault::AdviceExhausted { needed: N, available });
        };
        let elements = std::array::from_fn(|i| last[N - 1 - i].as_int());
        self.stack.truncate(available - N);
        Ok(elements)
    }

    /// What the store says is at a place in a tree, and the siblings from there up.
    pub(crate) fn open(
        &self,
        root: Word,
        depth: u64,
        index: u64,
    ) -> Result<(Word, Vec<Word>), Fault> {
        let level = u8::try_from(depth).ok().filter(|&level| level <= 64);
        let level = level.ok_or(Fault::MerkleDepth(depth))?;
        let place =
            NodeIndex::new(level, index).map_err(|_| Fault::MerkleIndex { depth, index })?;
        let opening = self.store.get_path(root.into(), place);
        let opening =
            opening.map_err(|_| Fault::MerkleNode { root: root.into(), depth: level, index })?;
        Ok((*opening.value, opening.path.iter().map(|sibling| **sibling).collect()))
    }

    /// Hashes two nodes, and stores them as the children of the result.
    pub(crate) fn merge(&mut self, left: Word, right: Word) -> Word {
        let parent = rpo::merge(left, right, Felt::ZERO);
        let node = InnerNodeInfo { value: parent.into(), left: left.into(), right: right.into() };
        self.store.extend([node]);
        parent
    }

    /// Fails unless the limit allows `elements` more.
    pub(crate) fn check_room(&self, elements: u64) -> Result<(), Fault> {
        let growth = (self.size() as u64 + elements).saturating_sub(self.initial_size as u64);
        if growth > self.limit as u64 {
            return Err(Fault::limit("advice elements", self.limit));
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.stack.len() + self.map_size + NODE_SIZE * self.store.num_internal_nodes()
    }
}

fn entry_size(values: &[Felt]) -> usize {
    4 + values.len()
}
