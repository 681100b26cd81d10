//! Proves one table, in two phases: the bus challenges depend on every table's commitment.
//!
//! The proof is an ordinary winterfell proof, with the very bytes that winterfell's default
//! components give. It is made differently: only coefficients are kept, and values are computed
//! one coset at a time whenever they are needed. `protocol.rs` has the steps in order.

mod bus;
mod commitment;
mod extension;
mod formula;
mod fri;
mod machine;
mod pin;
mod polynomial;
mod program;
mod protocol;
mod quotient;
mod stage;
#[cfg(test)]
mod tests;
mod transcript;
mod winter;

use std::sync::Arc;

use rayon::prelude::*;
use septet_air::ProofOptions;
use septet_air::proof::{Carry, Challenges, Header, MAX_HEIGHT};
use septet_air::table::Table;
use septet_core::{Felt, FieldElement};

use self::commitment::Commitment;
use self::machine::{Domain, Machine, columns_per_task};
use self::pin::Pin;
use self::stage::Reporter;
pub use self::stage::Stage;
use crate::kernels::buffer::Buffer;
use crate::kernels::{Isa, MONTGOMERY_RADIX, ntt::constant_of, order};

/// A trace that does not fit its table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// Winterfell cannot prove a table of this shape.
    #[error("the table is too wide, or has no constraint")]
    Unprovable,
    /// The trace has the wrong number of columns.
    #[error("the table has {expected} columns, but its trace has {found}")]
    Width {
        /// The table's.
        expected: usize,
        /// The trace's.
        found: usize,
    },
    /// The columns differ in height.
    #[error("the columns of the trace differ in height")]
    Ragged,
    /// The trace has an impossible number of rows.
    #[error("the trace has {found} rows, not a power of two from {least} to {MAX_HEIGHT}")]
    Height {
        /// The fewest that the table allows.
        least: usize,
        /// The trace's.
        found: usize,
    },
}

/// Proves tables on vectors and on all of rayon's threads. It keeps its working memory, about as
/// much as the largest trace so far, from one table to the next.
pub struct TableProver<'a> {
    options: ProofOptions,
    machine: Machine,
    reporter: Reporter<'a>,
}

/// A table whose main trace is committed to, and which waits for the bus challenges.
pub struct Committed {
    table: Arc<Table>,
    options: ProofOptions,
    carry: Carry,
    main: Commitment,
    pin: Pin,
    header: Header,
}

impl<'a> TableProver<'a> {
    /// A prover that makes proofs with these options.
    pub fn new(options: ProofOptions, isa: Isa) -> Self {
        Self { options, machine: Machine::new(isa, options.hash()), reporter: Reporter::default() }
    }

    /// Calls `progress` as each stage of each table begins.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(Stage) + Send + Sync + 'a) -> Self {
        self.reporter = Reporter::calling(progress);
        self
    }

    /// Commits to a main trace of canonical cells, whose memory it keeps for the coefficients, and
    /// pins it. `header` lacks only the root and the pin.
    pub fn commit(
        &mut self,
        table: Arc<Table>,
        mut header: Header,
        columns: Vec<Vec<u64>>,
    ) -> Result<Committed, TableError> {
        let height = check_shape(&table, &columns)?;
        log::info!(
            "table of {height} rows and {} + {} columns at blowup {}, on {}",
            table.main_width(),
            table.aux_width(),
            header.blowup,
            self.machine.isa
        );
        let _stage = self.reporter.begin(Stage::Main);
        let carry = Carry::of(&table, &columns);

        // Evaluating the constraints takes the most room; growing later would touch fresh memory.
        let aux_columns = table.aux_width() * self.options.extension_degree();
        let widest = table.main_width() + aux_columns + table.circuit.periodic.len();
        self.machine.workspace.reserve(widest.max(8 * self.options.extension_degree()) + 9, height);

        let mut polynomials: Vec<Buffer> = columns.into_iter().map(Buffer::from).collect();
        let tasks = polynomials.par_iter_mut().with_min_len(columns_per_task(height));
        tasks.for_each(|column| order::permute(column));
        self.machine.interpolate(&mut polynomials, Felt::ONE, MONTGOMERY_RADIX);
        log::debug!(
            "{} main columns are constant",
            polynomials.iter().filter_map(|column| constant_of(column)).count()
        );
        let main = Commitment::new(&mut self.machine, polynomials, Domain::of(header.blowup), 1);
        header.root = self.machine.hasher.encode(main.root());
        let challenges = header.pin_challenges(self.options, &table);
        let pin = Pin::new(&mut self.machine, self.options, &main.polynomials, &challenges);
        header.pin = pin.values();
        Ok(Committed { table, options: self.options, carry, main, pin, header })
    }

    /// The coordinates of the bus total, and the proof of table number `index`. A trace that
    /// breaks a constraint gives a proof that does not verify.
    ///
    /// # Panics
    /// If the table was committed to with other options.
    pub fn prove(
        &mut self,
        committed: Committed,
        challenges: &Challenges,
        index: usize,
        stark: winterfell::ProofOptions,
    ) -> (Vec<Felt>, winterfell::Proof) {
        assert_eq!(committed.options, self.options, "the commitment has other options");
        let (machine, reporter) = (&mut self.machine, &self.reporter);
        self.options.dispatch(winter::Prove {
            machine,
            reporter,
            committed,
            challenges,
            index,
            stark,
        })
    }
}

impl Committed {
    /// What the bus challenges must cover.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// How the carried columns start and end.
    pub fn carry(&self) -> &Carry {
        &self.carry
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.main.height()
    }
}

/// The height of a trace that fits the table.
fn check_shape(table: &Table, columns: &[Vec<u64>]) -> Result<usize, TableError> {
    if !table.is_provable() {
        return Err(TableError::Unprovable);
    }
    if columns.len() != table.main_width() {
        return Err(TableError::Width { expected: table.main_width(), found: columns.len() });
    }
    let (least, found) = (table.min_height(), columns[0].len());
    if columns.iter().any(|column| column.len() != found) {
        return Err(TableError::Ragged);
    }
    if !found.is_power_of_two() || found < least || found > MAX_HEIGHT {
        return Err(TableError::Height { least, found });
    }
    Ok(found)
}
