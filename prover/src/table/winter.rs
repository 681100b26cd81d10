//! The table prover as winterfell's [`Prover`].
//!
//! The trait's parts assume that the whole extended trace is held in memory, so `generate_proof`
//! is replaced as a whole. The parts that the trait insists on are winterfell's own.

use std::marker::PhantomData;
use std::sync::OnceLock;

use septet_air::proof::{Challenges, PinClaim, TableAir, TableClaim, Task};
use septet_core::{Felt, FieldElement};
use winter_crypto::{DefaultRandomCoin, ElementHasher, MerkleTree};
use winter_math::fft;
use winterfell::{
    Air, AuxRandElements, CompositionPoly, CompositionPolyTrace, ConstraintCompositionCoefficients,
    DefaultConstraintCommitment, DefaultConstraintEvaluator, DefaultTraceLde, EvaluationFrame,
    PartitionOptions, Proof, Prover, ProverError, StarkDomain, Trace, TraceInfo, TracePolyTable,
    matrix::ColMatrix,
};

use super::Committed;
use super::bus::Bus;
use super::column::Column;
use super::machine::Machine;
use super::protocol::{self, Witness};
use super::stage::{Reporter, Stage};
use crate::kernels::element;

/// The second phase of a table.
pub(super) struct Prove<'a> {
    pub machine: &'a mut Machine,
    pub reporter: &'a Reporter<'a>,
    pub committed: Committed,
    pub challenges: &'a Challenges,
    pub index: usize,
    pub stark: winterfell::ProofOptions,
}

impl Task for Prove<'_> {
    type Output = (Vec<Felt>, Proof);

    fn run<H, E>(self) -> Self::Output
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync,
        E: FieldElement<BaseField = Felt>,
    {
        let Self { machine, reporter, committed, challenges, index, stark } = self;
        let Committed { table, options, carry, mut main, pin, header } = committed;
        // The total is a public input, so the auxiliary columns come before the transcript.
        let bus = Bus { table: &table, challenges: challenges.bus::<E>() };
        let (auxiliary, total) = reporter.during(Stage::Bus, || bus.columns(machine, &mut main));
        let total = E::slice_as_base_elements(&[total]).to_vec();

        let info = table.trace_info(main.height);
        let claim = TableClaim {
            pin: PinClaim::of(options, &table, &header),
            table,
            carry,
            challenges: challenges.clone(),
            index,
            total: total.clone(),
        };
        let prover = VectorProver::<H> {
            air: TableAir::new(info.clone(), claim, stark),
            types: PhantomData,
        };
        let witness = Witness { machine, reporter, main, auxiliary, pin };
        let proof =
            prover.generate_proof::<E>(CommittedTrace { info, witness, cells: OnceLock::new() });
        (total, proof.expect("the vector prover returns no error"))
    }
}

struct CommittedTrace<'a> {
    info: TraceInfo,
    witness: Witness<'a>,
    /// Recovered from the coefficients if anyone asks.
    cells: OnceLock<ColMatrix<Felt>>,
}

impl Trace for CommittedTrace<'_> {
    type BaseField = Felt;

    fn info(&self) -> &TraceInfo {
        &self.info
    }

    fn main_segment(&self) -> &ColMatrix<Felt> {
        self.cells.get_or_init(|| {
            let twiddles = fft::get_twiddles::<Felt>(self.length());
            let column = |column: &Column| {
                if let Some(constant) = column.constant() {
                    return vec![constant; self.length()];
                }
                let mut cells = Vec::from_iter(column.coefficients().iter().copied().map(element));
                fft::evaluate_poly(&mut cells, &twiddles);
                cells
            };
            ColMatrix::new(self.witness.main.columns.iter().map(column).collect())
        })
    }

    fn read_main_frame(&self, row: usize, frame: &mut EvaluationFrame<Felt>) {
        self.main_segment().read_row_into(row, frame.current_mut());
        self.main_segment().read_row_into((row + 1) % self.length(), frame.next_mut());
    }
}

struct VectorProver<'a, H> {
    air: TableAir,
    types: PhantomData<(H, CommittedTrace<'a>)>,
}

impl<'a, H: ElementHasher<BaseField = Felt> + Sync> Prover for VectorProver<'a, H> {
    type BaseField = Felt;
    type Air = TableAir;
    type Trace = CommittedTrace<'a>;
    type HashFn = H;
    type VC = MerkleTree<H>;
    type RandomCoin = DefaultRandomCoin<H>;
    type TraceLde<E: FieldElement<BaseField = Felt>> = DefaultTraceLde<E, H, Self::VC>;
    type ConstraintEvaluator<'b, E: FieldElement<BaseField = Felt>> =
        DefaultConstraintEvaluator<'b, TableAir, E>;
    type ConstraintCommitment<E: FieldElement<BaseField = Felt>> =
        DefaultConstraintCommitment<E, H, Self::VC>;

    fn generate_proof<E: FieldElement<BaseField = Felt>>(
        &self,
        trace: Self::Trace,
    ) -> Result<Proof, ProverError> {
        Ok(protocol::prove::<H, E>(&self.air, trace.witness))
    }

    fn get_pub_inputs(&self, _trace: &Self::Trace) -> TableClaim {
        self.air.claim().clone()
    }

    fn options(&self) -> &winterfell::ProofOptions {
        self.air.options()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::Isa;
    use crate::table::TableProver;
    use crate::table::tests::{draft, toy, toy_trace};

    #[test]
    fn a_committed_trace_still_yields_its_cells() {
        let table = toy::<1>(2, false, Default::default());
        let columns = toy_trace(&table, 2, 64);
        let mut prover = TableProver::new(Default::default(), Isa::default());
        let Committed { main, pin, .. } =
            prover.commit(table.clone(), draft(64, 8), columns.clone()).unwrap();
        let (machine, reporter) = (&mut prover.machine, &prover.reporter);
        let witness = Witness { machine, reporter, main, auxiliary: Vec::new(), pin };
        let trace = CommittedTrace { info: table.trace_info(64), witness, cells: OnceLock::new() };
        let mut frame = EvaluationFrame::new(columns.len());
        trace.read_main_frame(63, &mut frame);
        let row = |row: usize| columns.iter().map(|c| Felt::new(c[row])).collect::<Vec<_>>();
        assert_eq!((frame.current(), frame.next()), (&row(63)[..], &row(0)[..]));
    }
}
