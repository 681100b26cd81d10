//! Winterfell's Merkle tree, with openings that hold nothing in surplus.
//!
//! Its own batch proofs take their lengths from the prover and ignore unused rows and nodes. Here
//! the queried positions determine every length.

use alloc::{collections::BTreeSet, vec::Vec};

use winter_crypto::{BatchMerkleProof, Hasher, MerkleTree, MerkleTreeError, VectorCommitment};
use winter_verifier::{ByteReader, ByteWriter, Deserializable, DeserializationError, Serializable};

/// A [`MerkleTree`] whose batch proofs are [`Nodes`].
pub struct ExactTree<H: Hasher>(MerkleTree<H>);

/// The node lists of a [`BatchMerkleProof`], joined. Encoded as the depth, then digests to the end.
pub struct Nodes<H: Hasher> {
    depth: u8,
    nodes: Vec<H::Digest>,
}

impl<H: Hasher> Nodes<H> {
    /// The batch proof for `positions`, if these are exactly as many nodes as it needs.
    fn split(&self, positions: &[usize]) -> Option<BatchMerkleProof<H>> {
        let mut rest = self.nodes.as_slice();
        let lists = list_lengths(positions, self.depth).into_iter();
        let nodes = lists.map(|length| rest.split_off(..length).map(<[_]>::to_vec));
        let nodes = nodes.collect::<Option<_>>()?;
        rest.is_empty().then_some(BatchMerkleProof { nodes, depth: self.depth })
    }
}

/// The length of each node list in winterfell's batch proof.
///
/// It has a list for each touched pair of leaves. Above the leaves, the `i`th known node of a level
/// finds a missing sibling in list `i`.
fn list_lengths(positions: &[usize], depth: u8) -> Vec<usize> {
    let parents = |level: &BTreeSet<usize>| level.iter().map(|node| node / 2).collect();
    let leaves: BTreeSet<usize> = positions.iter().copied().collect();
    let mut level: BTreeSet<usize> = parents(&leaves);
    let is_whole = |pair: &usize| leaves.contains(&(2 * pair)) && leaves.contains(&(2 * pair + 1));
    let mut lengths: Vec<usize> = level.iter().map(|pair| usize::from(!is_whole(pair))).collect();
    for _ in 1..depth {
        for (length, node) in lengths.iter_mut().zip(&level) {
            *length += usize::from(!level.contains(&(node ^ 1)));
        }
        level = parents(&level);
    }
    lengths
}

impl<H: Hasher> VectorCommitment<H> for ExactTree<H> {
    type Options = ();
    type Proof = Vec<H::Digest>;
    type MultiProof = Nodes<H>;
    type Error = MerkleTreeError;

    fn verify_many(
        root: H::Digest,
        positions: &[usize],
        leaves: &[H::Digest],
        nodes: &Nodes<H>,
    ) -> Result<(), MerkleTreeError> {
        match nodes.split(positions) {
            Some(proof) if leaves.len() == positions.len() => {
                MerkleTree::verify_batch(&root, positions, leaves, &proof)
            }
            _ => Err(MerkleTreeError::InvalidProof),
        }
    }

    fn get_multiproof_domain_len(nodes: &Nodes<H>) -> usize {
        1 << nodes.depth
    }

    // The trait asks for the rest. Verifying uses none of it.

    fn with_options(leaves: Vec<H::Digest>, _options: ()) -> Result<Self, MerkleTreeError> {
        MerkleTree::new(leaves).map(Self)
    }

    fn commitment(&self) -> H::Digest {
        self.0.commitment()
    }

    fn domain_len(&self) -> usize {
        self.0.domain_len()
    }

    fn get_proof_domain_len(path: &Self::Proof) -> usize {
        MerkleTree::<H>::get_proof_domain_len(path)
    }

    fn open(&self, position: usize) -> Result<(H::Digest, Self::Proof), MerkleTreeError> {
        self.0.open(position)
    }

    fn open_many(&self, positions: &[usize]) -> Result<(Vec<H::Digest>, Nodes<H>), Self::Error> {
        let (leaves, proof) = self.0.open_many(positions)?;
        Ok((leaves, Nodes { depth: proof.depth, nodes: proof.nodes.concat() }))
    }

    fn verify(
        root: H::Digest,
        position: usize,
        leaf: H::Digest,
        path: &Self::Proof,
    ) -> Result<(), MerkleTreeError> {
        MerkleTree::<H>::verify(root, position, leaf, path)
    }
}

impl<H: Hasher> Serializable for Nodes<H> {
    fn write_into<W: ByteWriter>(&self, target: &mut W) {
        target.write_u8(self.depth);
        target.write_many(&self.nodes);
    }
}

impl<H: Hasher> Deserializable for Nodes<H> {
    fn read_from<R: ByteReader>(source: &mut R) -> Result<Self, DeserializationError> {
        let (depth, mut nodes) = (source.read_u8()?, Vec::new());
        while source.has_more_bytes() {
            nodes.push(source.read()?);
        }
        Ok(Self { depth, nodes })
    }
}

#[cfg(test)]
mod tests {
    use septet_core::Felt;
    use winter_crypto::hashers::Blake3_192;

    use super::*;

    type Hash = Blake3_192<Felt>;

    #[test]
    fn every_set_of_positions_opens_with_exactly_its_nodes_and_leaves() {
        let tree = ExactTree::<Hash>::new((0..16).map(|i| Hash::hash(&[i])).collect()).unwrap();
        for set in 1..=u16::MAX {
            // FRI queries come in no order.
            let positions: Vec<usize> =
                (0..16).map(|i| i * 7 % 16).filter(|i| set >> i & 1 == 1).collect();
            let opens = |leaves: &[_], nodes: &Nodes<Hash>| {
                ExactTree::verify_many(tree.commitment(), &positions, leaves, nodes).is_ok()
            };
            let (leaves, mut nodes) = tree.open_many(&positions).unwrap();
            assert!(opens(&leaves, &nodes));
            assert!(!opens(&[&leaves[..], &leaves[..1]].concat(), &nodes));
            nodes.nodes.push(leaves[0]);
            assert!(!opens(&leaves, &nodes));
        }
    }
}
