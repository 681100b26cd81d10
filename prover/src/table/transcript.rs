//! What the prover sends and draws, in winterfell's formats.

use septet_air::proof::TableAir;
use septet_core::Felt;
use winter_air::Air;
use winter_air::proof::{
    Commitments, Context, OodFrame, Proof, Queries, QuotientOodFrame, TraceOodFrame,
    merge_ood_evaluations,
};
use winter_crypto::{
    BatchMerkleProof, DefaultRandomCoin, Digest, ElementHasher, MerkleTree, RandomCoin,
};
use winter_fri::FriProof;
use winter_math::ToElements;
use winter_utils::{ByteWriter, Deserializable, Serializable};

use super::commitment::{Commitment, Opening};
use super::extension::Extension;
use crate::kernels::hash::{self, RowHasher};

/// The coin gives up only after a thousand candidates in a row that are no field element.
pub(super) const DRAWN: &str = "the coin yields an element";

/// Some leaves, by their numbers, and their openings.
pub(super) type Answers = (Vec<usize>, Vec<Opening>);

pub(super) struct Transcript<H: ElementHasher> {
    pub coin: DefaultRandomCoin<H>,
    /// The coin's state, which it does not reveal and grinding needs.
    seed: H::Digest,
    hasher: RowHasher,
    context: Context,
    commitments: Commitments,
    frame: OodFrame,
    nonce: u64,
}

impl<H: ElementHasher<BaseField = Felt>> Transcript<H> {
    pub fn new(air: &TableAir, hasher: RowHasher) -> Self {
        let constraints =
            air.context().num_assertions() + air.context().num_transition_constraints();
        let context =
            Context::new::<Felt>(air.trace_info().clone(), air.options().clone(), constraints);
        let start = [context.to_elements(), air.claim().to_elements()].concat();
        Self {
            coin: DefaultRandomCoin::new(&start),
            seed: H::hash_elements(&start),
            hasher,
            context,
            commitments: Commitments::default(),
            frame: OodFrame::default(),
            nonce: 0,
        }
    }

    pub fn send_root(&mut self, commitment: &Commitment) {
        self.send_digest(self.digest(commitment.root()));
    }

    pub fn send_frame<E: Extension>(
        &mut self,
        trace: &TraceOodFrame<E>,
        quotient: &QuotientOodFrame<E>,
    ) {
        self.frame.set_trace_states(trace);
        self.frame.set_quotient_states(quotient);
        self.reseed(Self::hash(&merge_ood_evaluations(trace, quotient)));
    }

    pub fn send_remainder<E: Extension>(&mut self, remainder: &[E]) {
        self.send_digest(Self::hash(remainder));
    }

    pub fn draw<E: Extension>(&mut self) -> E {
        self.coin.draw().expect(DRAWN)
    }

    /// Grinds, and draws the positions to open: sorted and without repeats.
    pub fn draw_positions(&mut self) -> Vec<usize> {
        let options = self.context.options();
        let seed = self.hasher.decode(self.seed.as_bytes());
        self.nonce = self.hasher.grind(seed, options.grinding_factor());
        let (count, domain) = (options.num_queries(), self.context.lde_domain_size());
        let mut positions = self.coin.draw_integers(count, domain, self.nonce).expect(DRAWN);
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    /// The proof, given the answers of the main, auxiliary and composition trees and of FRI.
    pub fn finish<E: Extension>(
        self,
        trees: [Answers; 3],
        layers: &[Answers],
        remainder: &[E],
    ) -> Proof {
        let [main, auxiliary, composition] = trees.each_ref().map(|answers| {
            let rows = answers.1.iter().map(|opening| opening.values.clone()).collect();
            Queries::new::<H, Felt, MerkleTree<H>>(self.batch_proof(answers), rows)
        });
        Proof {
            fri_proof: self.fri_proof(layers, E::slice_as_base_elements(remainder)),
            num_unique_queries: trees[0].0.len() as u8,
            trace_queries: vec![main, auxiliary],
            constraint_queries: composition,
            context: self.context,
            commitments: self.commitments,
            ood_frame: self.frame,
            pow_nonce: self.nonce,
        }
    }

    /// Winterfell has no public constructor for it, so it goes through its serialised form.
    fn fri_proof(&self, layers: &[Answers], remainder: &[Felt]) -> FriProof {
        let mut bytes = vec![layers.len() as u8];
        for answers in layers {
            let mut values: Vec<u8> = Vec::new();
            answers.1.iter().for_each(|opening| values.write_many(&opening.values));
            for part in [values, self.batch_proof(answers).to_bytes()] {
                bytes.write_u32(part.len() as u32);
                bytes.write_bytes(&part);
            }
        }
        bytes.write_u16((remainder.len() * size_of::<u64>()) as u16);
        bytes.write_many(remainder);
        let log_partitions = 0;
        bytes.write_u8(log_partitions);
        FriProof::read_from_bytes(&bytes).expect("this is winterfell's format")
    }

    fn batch_proof(&self, (leaves, openings): &Answers) -> BatchMerkleProof<H> {
        let single = |opening: &Opening| {
            (
                self.digest(opening.leaf),
                opening.path.iter().map(|&node| self.digest(node)).collect(),
            )
        };
        BatchMerkleProof::from_single_proofs(
            &openings.iter().map(single).collect::<Vec<_>>(),
            leaves,
        )
    }

    /// The same digest as that of the elements, without compiling `H` once more for `E`.
    fn hash<E: Extension>(elements: &[E]) -> H::Digest {
        H::hash_elements(E::slice_as_base_elements(elements))
    }

    fn send_digest(&mut self, digest: H::Digest) {
        self.commitments.add::<H>(&digest);
        self.reseed(digest);
    }

    fn reseed(&mut self, digest: H::Digest) {
        self.coin.reseed(digest);
        self.seed = H::merge(&[self.seed, digest]);
    }

    fn digest(&self, digest: hash::Digest) -> H::Digest {
        H::Digest::read_from_bytes(&self.hasher.encode(digest)).expect("the kernels compute H")
    }
}
