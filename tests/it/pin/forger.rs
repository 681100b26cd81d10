//! Winterfell's prover, except that it commits to a word between two traces, and searches for a
//! nonce whose queries all fall where the word agrees with the trace that it proves.

use std::{cell::Cell, ops::Range, sync::Arc};

use septet_air::proof::{Carry, Instance, PinClaim, TableAir, TableClaim};
use septet_core::StarkField;
use septet_prover::{
    reference::{MainTrace, auxiliary},
    strip,
};
use winter_air::proof::Queries;
use winterfell::{
    AuxRandElements, CompositionPoly, CompositionPolyTrace, ConstraintCompositionCoefficients,
    DefaultConstraintCommitment, DefaultConstraintEvaluator, DefaultTraceLde, EvaluationFrame,
    PartitionOptions, Prover, StarkDomain, TraceInfo, TraceLde, TracePolyTable,
    crypto::{
        DefaultRandomCoin, Digest, ElementHasher, Hasher, MerkleTree, RandomCoin, RandomCoinError,
        VectorCommitment, hashers::Blake3_192,
    },
    math::fft,
    matrix::{ColMatrix, RowMatrix},
};

use super::*;

type Hash = Blake3_192<Felt>;
type Root = <Hash as Hasher>::Digest;
type Tree = MerkleTree<Hash>;

/// Columns of 64 rows.
pub type Trace = Vec<Vec<Felt>>;

const BLOWUP: usize = 8;
/// Where a word agrees with its first trace, and where with its second.
const HALVES: [Range<usize>; 2] = [0..256, 256..512];

thread_local! {
    // Winterfell makes the coin itself, so the search gets its input and gives its result here.
    static CHOICE: Cell<usize> = const { Cell::new(0) };
    static NONCE: Cell<u64> = const { Cell::new(0) };
}

/// A word under a Merkle root, and the two traces near it. The header pins the first.
#[derive(Clone)]
pub struct Committed {
    pub header: Header,
    table: Arc<Table>,
    stark: winterfell::ProofOptions,
    word: Vec<Vec<Felt>>,
    traces: [ColMatrix<Felt>; 2],
}

impl Committed {
    pub fn near(protocol: Cheap, component: Component, traces: [Trace; 2]) -> Self {
        let (table, traces) =
            (Arc::new(protocol.table(&[component], 9)), traces.map(ColMatrix::new));
        let twiddles = fft::get_twiddles(traces[0].num_rows());
        let domain = StarkDomain::from_twiddles(twiddles, BLOWUP, Felt::GENERATOR);
        let mut word = Vec::new();
        for (trace, half) in traces.iter().zip(HALVES) {
            let rows = RowMatrix::evaluate_polys_over::<8>(&trace.interpolate_columns(), &domain);
            word.extend(half.map(|position| rows.row(position).to_vec()));
        }
        let header = Header {
            degree: 9,
            instances: vec![Instance { component, carried: carry(&table, &traces[0]).last }],
            height: traces[0].num_rows(),
            blowup: BLOWUP,
            root: tree(&word).root().as_bytes()[..24].to_vec(),
            pin: Vec::new(),
        };
        let stark = protocol.stark(&header).unwrap();
        Self { header, table, stark, word, traces }.pinned_to(0)
    }

    pub fn pinned_to(mut self, choice: usize) -> Self {
        let ends: Vec<E> = self.pin_columns(choice).iter().map(|column| column[63]).collect();
        self.header.pin = E::slice_as_base_elements(&ends).to_vec();
        self
    }

    pub fn pin_challenges(&self) -> Vec<E> {
        let coordinates = self.header.pin_challenges(ProofOptions::default(), &self.table);
        E::slice_from_base_elements(&coordinates).to_vec()
    }

    pub fn pin_columns(&self, choice: usize) -> Vec<Vec<E>> {
        auxiliary::pin_columns(&self.traces[choice], &self.pin_challenges())
    }

    pub fn total(&self, choice: usize, challenges: &Challenges) -> E {
        auxiliary::bus_columns(&self.table, &self.traces[choice], challenges.bus())[0][63]
    }

    /// The proof from one of the traces, after `edit` has had the columns of its pin.
    pub fn prove(
        &self,
        choice: usize,
        challenges: &Challenges,
        index: usize,
        edit: impl FnOnce(&mut [Vec<E>]),
    ) -> TableProof {
        let (options, columns) = (ProofOptions::default(), self.traces[choice].clone());
        let mut pins = self.pin_columns(choice);
        edit(&mut pins);
        let aux = [auxiliary::bus_columns(&self.table, &columns, challenges.bus()), pins].concat();
        let total = aux[0][63].to_base_elements().to_vec();
        let claim = TableClaim {
            table: self.table.clone(),
            carry: carry(&self.table, &columns),
            pin: PinClaim::of(options, &self.table, &self.header),
            challenges: challenges.clone(),
            index,
            total: total.clone(),
        };
        CHOICE.set(choice);
        let trace = MainTrace { info: self.table.trace_info(self.header.height), columns };
        let mut proof = Forger { committed: self, claim, aux }.generate_proof::<E>(trace).unwrap();
        proof.pow_nonce = NONCE.get();
        TableProof { header: self.header.clone(), total, stark: strip(&proof, options) }
    }
}

fn carry(table: &Table, trace: &ColMatrix<Felt>) -> Carry {
    let cells = trace.columns().map(|column| Vec::from_iter(column.iter().map(Felt::as_int)));
    Carry::of(table, &cells.collect::<Vec<_>>())
}

fn tree(word: &[Vec<Felt>]) -> Tree {
    Tree::new(word.iter().map(|row| Hash::hash_elements(row)).collect()).unwrap()
}

/// The default coin, by its history, so that it can be tried with many nonces.
struct Coin {
    coin: DefaultRandomCoin<Hash>,
    start: Vec<Felt>,
    seeds: Vec<Root>,
}

impl RandomCoin for Coin {
    type BaseField = Felt;
    type Hasher = Hash;

    fn new(start: &[Felt]) -> Self {
        Self { coin: DefaultRandomCoin::new(start), start: start.to_vec(), seeds: Vec::new() }
    }

    fn reseed(&mut self, seed: Root) {
        self.coin.reseed(seed);
        self.seeds.push(seed);
    }

    fn check_leading_zeros(&self, nonce: u64) -> u32 {
        self.coin.check_leading_zeros(nonce)
    }

    fn draw<F: FieldElement<BaseField = Felt>>(&mut self) -> Result<F, RandomCoinError> {
        self.coin.draw()
    }

    fn draw_integers(
        &mut self,
        count: usize,
        size: usize,
        _: u64,
    ) -> Result<Vec<usize>, RandomCoinError> {
        let draw = |nonce| {
            NONCE.set(nonce);
            let mut coin = DefaultRandomCoin::<Hash>::new(&self.start);
            self.seeds.iter().for_each(|&seed| coin.reseed(seed));
            coin.draw_integers(count, size, nonce).unwrap()
        };
        let agrees = |position: &usize| HALVES[CHOICE.get()].contains(position);
        Ok((0..).map(draw).find(|positions| positions.iter().all(agrees)).unwrap())
    }
}

/// The chosen trace, under the root of the word.
struct Disguise<F: FieldElement<BaseField = Felt>> {
    trace: DefaultTraceLde<F, Hash, Tree>,
    word: Vec<Vec<Felt>>,
    tree: Tree,
}

impl<F: FieldElement<BaseField = Felt>> TraceLde<F> for Disguise<F> {
    type HashFn = Hash;
    type VC = Tree;

    fn get_main_trace_commitment(&self) -> Root {
        *self.tree.root()
    }

    fn query(&self, positions: &[usize]) -> Vec<Queries> {
        let mut queries = self.trace.query(positions);
        let rows = positions.iter().map(|&position| self.word[position].clone()).collect();
        queries[0] =
            Queries::new::<Hash, Felt, Tree>(self.tree.open_many(positions).unwrap().1, rows);
        queries
    }

    fn set_aux_trace(
        &mut self,
        aux: &ColMatrix<F>,
        domain: &StarkDomain<Felt>,
    ) -> (ColMatrix<F>, Root) {
        self.trace.set_aux_trace(aux, domain)
    }

    fn read_main_trace_frame_into(&self, step: usize, frame: &mut EvaluationFrame<Felt>) {
        self.trace.read_main_trace_frame_into(step, frame);
    }

    fn read_aux_trace_frame_into(&self, step: usize, frame: &mut EvaluationFrame<F>) {
        self.trace.read_aux_trace_frame_into(step, frame);
    }

    fn trace_len(&self) -> usize {
        self.trace.trace_len()
    }

    fn blowup(&self) -> usize {
        self.trace.blowup()
    }

    fn trace_info(&self) -> &TraceInfo {
        self.trace.trace_info()
    }
}

struct Forger<'a> {
    committed: &'a Committed,
    claim: TableClaim,
    aux: Vec<Vec<E>>,
}

impl Prover for Forger<'_> {
    type BaseField = Felt;
    type Air = TableAir;
    type Trace = MainTrace;
    type HashFn = Hash;
    type VC = Tree;
    type RandomCoin = Coin;
    type TraceLde<F: FieldElement<BaseField = Felt>> = Disguise<F>;
    type ConstraintEvaluator<'b, F: FieldElement<BaseField = Felt>> =
        DefaultConstraintEvaluator<'b, TableAir, F>;
    type ConstraintCommitment<F: FieldElement<BaseField = Felt>> =
        DefaultConstraintCommitment<F, Hash, Tree>;

    fn get_pub_inputs(&self, _: &MainTrace) -> TableClaim {
        self.claim.clone()
    }

    fn options(&self) -> &winterfell::ProofOptions {
        &self.committed.stark
    }

    fn new_trace_lde<F: FieldElement<BaseField = Felt>>(
        &self,
        info: &TraceInfo,
        main: &ColMatrix<Felt>,
        domain: &StarkDomain<Felt>,
        partitions: PartitionOptions,
    ) -> (Disguise<F>, TracePolyTable<F>) {
        let (trace, polynomials) = DefaultTraceLde::new(info, main, domain, partitions);
        let word = self.committed.word.clone();
        (Disguise { trace, tree: tree(&word), word }, polynomials)
    }

    fn build_aux_trace<F: FieldElement<BaseField = Felt>>(
        &self,
        _: &MainTrace,
        _: &AuxRandElements<F>,
    ) -> ColMatrix<F> {
        let coordinates = self.aux.iter().map(|column| E::slice_as_base_elements(column));
        ColMatrix::new(
            coordinates.map(|column| F::slice_from_base_elements(column).to_vec()).collect(),
        )
    }

    fn new_evaluator<'b, F: FieldElement<BaseField = Felt>>(
        &self,
        air: &'b TableAir,
        challenges: Option<AuxRandElements<F>>,
        weights: ConstraintCompositionCoefficients<F>,
    ) -> Self::ConstraintEvaluator<'b, F> {
        DefaultConstraintEvaluator::new(air, challenges, weights)
    }

    fn build_constraint_commitment<F: FieldElement<BaseField = Felt>>(
        &self,
        evaluations: CompositionPolyTrace<F>,
        columns: usize,
        domain: &StarkDomain<Felt>,
        partitions: PartitionOptions,
    ) -> (Self::ConstraintCommitment<F>, CompositionPoly<F>) {
        DefaultConstraintCommitment::new(evaluations, columns, domain, partitions)
    }
}
