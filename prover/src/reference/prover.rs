//! Winterfell's [`Prover`], with every part its default.

use std::marker::PhantomData;

use septet_air::proof::{TableAir, TableClaim};
use septet_core::{Felt, FieldElement};
use winter_crypto::{DefaultRandomCoin, ElementHasher, MerkleTree};
use winterfell::{
    AuxRandElements, CompositionPoly, CompositionPolyTrace, ConstraintCompositionCoefficients,
    DefaultConstraintCommitment, DefaultConstraintEvaluator, DefaultTraceLde, EvaluationFrame,
    PartitionOptions, Prover, StarkDomain, Trace, TraceInfo, TracePolyTable, matrix::ColMatrix,
};

/// The main columns of a table.
pub struct MainTrace {
    /// Its dimensions.
    pub info: TraceInfo,
    /// Its cells.
    pub columns: ColMatrix<Felt>,
}

impl Trace for MainTrace {
    type BaseField = Felt;

    fn info(&self) -> &TraceInfo {
        &self.info
    }

    fn main_segment(&self) -> &ColMatrix<Felt> {
        &self.columns
    }

    fn read_main_frame(&self, row: usize, frame: &mut EvaluationFrame<Felt>) {
        self.columns.read_row_into(row, frame.current_mut());
        self.columns.read_row_into((row + 1) % self.length(), frame.next_mut());
    }
}

pub struct DefaultProver<'a, H> {
    claim: TableClaim,
    options: winterfell::ProofOptions,
    /// The coordinates of the auxiliary columns. They exist beforehand, because the total that
    /// they end in is a public input.
    aux: Vec<&'a [Felt]>,
    hash: PhantomData<H>,
}

impl<'a, H> DefaultProver<'a, H> {
    pub fn new<E>(claim: TableClaim, options: winterfell::ProofOptions, aux: &'a [Vec<E>]) -> Self
    where
        E: FieldElement<BaseField = Felt>,
    {
        let aux = aux.iter().map(|column| E::slice_as_base_elements(column)).collect();
        Self { claim, options, aux, hash: PhantomData }
    }
}

impl<H: ElementHasher<BaseField = Felt> + Sync> Prover for DefaultProver<'_, H> {
    type BaseField = Felt;
    type Air = TableAir;
    type Trace = MainTrace;
    type HashFn = H;
    type VC = MerkleTree<H>;
    type RandomCoin = DefaultRandomCoin<H>;
    type TraceLde<E: FieldElement<BaseField = Felt>> = DefaultTraceLde<E, H, Self::VC>;
    type ConstraintEvaluator<'b, E: FieldElement<BaseField = Felt>> =
        DefaultConstraintEvaluator<'b, TableAir, E>;
    type ConstraintCommitment<E: FieldElement<BaseField = Felt>> =
        DefaultConstraintCommitment<E, H, Self::VC>;

    fn get_pub_inputs(&self, _trace: &MainTrace) -> TableClaim {
        self.claim.clone()
    }

    fn options(&self) -> &winterfell::ProofOptions {
        &self.options
    }

    fn new_trace_lde<E: FieldElement<BaseField = Felt>>(
        &self,
        info: &TraceInfo,
        main: &ColMatrix<Felt>,
        domain: &StarkDomain<Felt>,
        partitions: PartitionOptions,
    ) -> (Self::TraceLde<E>, TracePolyTable<E>) {
        DefaultTraceLde::new(info, main, domain, partitions)
    }

    fn build_aux_trace<E: FieldElement<BaseField = Felt>>(
        &self,
        _main: &MainTrace,
        _challenges: &AuxRandElements<E>,
    ) -> ColMatrix<E> {
        let columns = self.aux.iter().map(|column| E::slice_from_base_elements(column).to_vec());
        ColMatrix::new(columns.collect())
    }

    fn new_evaluator<'b, E: FieldElement<BaseField = Felt>>(
        &self,
        air: &'b TableAir,
        challenges: Option<AuxRandElements<E>>,
        coefficients: ConstraintCompositionCoefficients<E>,
    ) -> Self::ConstraintEvaluator<'b, E> {
        DefaultConstraintEvaluator::new(air, challenges, coefficients)
    }

    fn build_constraint_commitment<E: FieldElement<BaseField = Felt>>(
        &self,
        evaluations: CompositionPolyTrace<E>,
        columns: usize,
        domain: &StarkDomain<Felt>,
        partitions: PartitionOptions,
    ) -> (Self::ConstraintCommitment<E>, CompositionPoly<E>) {
        DefaultConstraintCommitment::new(evaluations, columns, domain, partitions)
    }
}
