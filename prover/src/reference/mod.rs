//! Tables proved by winterfell's default components: slow, and the oracle for the vector prover.
//!
//! Without its `concurrent` feature winterfell grinds from 1 upwards, so it finds the smallest
//! nonce, as the vector prover does.

mod bus;
mod prover;

use std::sync::Arc;

use septet_air::{
    ProofOptions,
    proof::{BLOWUP, Carry, Challenges, TableClaim, Task},
    table::Table,
};
use septet_core::{Felt, FieldElement, StarkField};
use winter_crypto::{ElementHasher, MerkleTree};
use winter_utils::Serializable;
use winterfell::{
    DefaultTraceLde, PartitionOptions, Prover, StarkDomain, Trace, TraceLde, matrix::ColMatrix,
};

use self::prover::{DefaultProver, MainTrace};

/// A table whose main trace is committed to, and which waits for the bus challenges.
pub struct Committed {
    table: Arc<Table>,
    options: ProofOptions,
    trace: MainTrace,
    carry: Carry,
    root: Vec<u8>,
}

impl Committed {
    /// Commits to `columns`, whose cells are canonical and whose height is a power of two.
    pub fn new(table: Arc<Table>, columns: &[Vec<u64>], options: ProofOptions) -> Self {
        let elements = |column: &Vec<u64>| column.iter().copied().map(Felt::new).collect();
        let trace = MainTrace {
            info: table.trace_info(columns[0].len()),
            columns: ColMatrix::new(columns.iter().map(elements).collect()),
        };
        let root = options.dispatch(Commit(&trace));
        Self { carry: Carry::of(&table, columns), table, options, trace, root }
    }

    /// The commitment, as the proof holds it.
    pub fn root(&self) -> &[u8] {
        &self.root
    }

    /// The coordinates of the bus total, and the proof of table number `index`.
    pub fn prove(self, challenges: &Challenges, index: usize) -> (Vec<Felt>, winterfell::Proof) {
        self.options.dispatch(Prove { committed: self, challenges, index })
    }
}

struct Commit<'a>(&'a MainTrace);

impl Task for Commit<'_> {
    type Output = Vec<u8>;

    fn run<H, E>(self) -> Vec<u8>
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync,
        E: FieldElement<BaseField = Felt>,
    {
        let twiddles = winter_math::fft::get_twiddles(self.0.length());
        let domain = StarkDomain::from_twiddles(twiddles, BLOWUP, Felt::GENERATOR);
        let (extended, _) = DefaultTraceLde::<E, H, MerkleTree<H>>::new(
            &self.0.info,
            &self.0.columns,
            &domain,
            PartitionOptions::default(),
        );
        extended.get_main_trace_commitment().to_bytes()
    }
}

struct Prove<'a> {
    committed: Committed,
    challenges: &'a Challenges,
    index: usize,
}

impl Task for Prove<'_> {
    type Output = (Vec<Felt>, winterfell::Proof);

    fn run<H, E>(self) -> Self::Output
    where
        H: ElementHasher<BaseField = Felt> + Send + Sync,
        E: FieldElement<BaseField = Felt>,
    {
        let Self { committed: Committed { table, options, trace, carry, .. }, challenges, index } =
            self;
        let aux = bus::columns::<E>(&table, &trace.columns, challenges.bus());
        let total = E::slice_as_base_elements(&aux[0][trace.length() - 1..]).to_vec();
        let claim = TableClaim {
            table,
            carry,
            challenges: challenges.clone(),
            index,
            total: total.clone(),
        };
        let proof = DefaultProver::<H>::new(claim, options, &aux).generate_proof::<E>(trace);
        (total, proof.expect("winterfell fails only on a field that it lacks"))
    }
}
