//! Tables proved by winterfell's default components: slow, and the oracle for the vector prover.
//!
//! It needs a blowup of at least the degree less one.
//!
//! Without its `concurrent` feature winterfell grinds from 1 upwards, so it finds the smallest
//! nonce, as the vector prover does.

pub mod auxiliary;
mod prover;

use std::sync::Arc;

use septet_air::{
    ProofOptions,
    proof::{Carry, Challenges, Header, PinClaim, TableClaim, Task},
    table::Table,
};
use septet_core::{Felt, FieldElement, StarkField};
use winter_crypto::{ElementHasher, MerkleTree};
use winter_utils::Serializable;
use winterfell::{
    DefaultTraceLde, PartitionOptions, Prover, StarkDomain, Trace, TraceLde, matrix::ColMatrix,
};

use self::prover::DefaultProver;
pub use self::prover::MainTrace;

/// A table whose main trace is committed to, and which waits for the bus challenges.
pub struct Committed {
    table: Arc<Table>,
    options: ProofOptions,
    trace: MainTrace,
    carry: Carry,
    header: Header,
}

impl Committed {
    /// Commits to `columns`, whose cells are canonical and whose height is a power of two, and
    /// pins them. `header` lacks only the root and the pin.
    pub fn new(
        table: Arc<Table>,
        header: Header,
        columns: &[Vec<u64>],
        options: ProofOptions,
    ) -> Self {
        let elements = |column: &Vec<u64>| column.iter().copied().map(Felt::new).collect();
        let whole = table.circuit.with_helpers(columns.to_vec());
        let trace = MainTrace {
            info: table.trace_info(columns[0].len()),
            columns: ColMatrix::new(whole.iter().map(elements).collect()),
        };
        let header = options.dispatch(Commit { table: &table, trace: &trace, options, header });
        Self { carry: Carry::of(&table, columns), table, options, trace, header }
    }

    /// What the bus challenges must cover.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The coordinates of the bus total, and the proof of table number `index`.
    pub fn prove(
        self,
        challenges: &Challenges,
        index: usize,
        stark: winterfell::ProofOptions,
    ) -> (Vec<Felt>, winterfell::Proof) {
        self.options.dispatch(Prove { committed: self, challenges, index, stark })
    }
}

struct Commit<'a> {
    table: &'a Table,
    trace: &'a MainTrace,
    options: ProofOptions,
    header: Header,
}

impl Task for Commit<'_> {
    type Output = Header;

    fn run<H, E>(self) -> Header
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync,
        E: FieldElement<BaseField = Felt>,
    {
        let Self { table, trace, options, mut header } = self;
        let twiddles = winter_math::fft::get_twiddles(trace.length());
        let domain = StarkDomain::from_twiddles(twiddles, header.blowup, Felt::GENERATOR);
        let (extended, _) = DefaultTraceLde::<E, H, MerkleTree<H>>::new(
            &trace.info,
            &trace.columns,
            &domain,
            PartitionOptions::default(),
        );
        header.root = extended.get_main_trace_commitment().to_bytes();
        let challenges = header.pin_challenges(options, table);
        let pins = auxiliary::pin_columns(&trace.columns, E::slice_from_base_elements(&challenges));
        let ends: Vec<E> = pins.iter().map(|column| column[column.len() - 1]).collect();
        header.pin = E::slice_as_base_elements(&ends).to_vec();
        header
    }
}

struct Prove<'a> {
    committed: Committed,
    challenges: &'a Challenges,
    index: usize,
    stark: winterfell::ProofOptions,
}

impl Task for Prove<'_> {
    type Output = (Vec<Felt>, winterfell::Proof);

    fn run<H, E>(self) -> Self::Output
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync,
        E: FieldElement<BaseField = Felt>,
    {
        let Self {
            committed: Committed { table, options, trace, carry, header },
            challenges,
            index,
            stark,
        } = self;
        let pin = PinClaim::of(options, &table, &header);
        let mut aux = auxiliary::bus_columns::<E>(&table, &trace.columns, challenges.bus());
        let pin_challenges = E::slice_from_base_elements(&pin.challenges);
        aux.extend(auxiliary::pin_columns(&trace.columns, pin_challenges));
        let total = E::slice_as_base_elements(&aux[0][trace.length() - 1..]).to_vec();
        let claim = TableClaim {
            table,
            carry,
            pin,
            challenges: challenges.clone(),
            index,
            total: total.clone(),
        };
        let proof = DefaultProver::<H>::new(claim, stark, &aux).generate_proof::<E>(trace);
        (total, proof.expect("winterfell fails only on a field that it lacks"))
    }
}
