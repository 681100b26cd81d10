//! Proves one table, in two phases: the bus challenges depend on every table's commitment.
//!
//! The proof is an ordinary winterfell proof, with the very bytes that winterfell's default
//! components give. It is made differently: values are computed one coset at a time, and kept only
//! where the [`Cache`] has room. `protocol.rs` has the steps in order.

mod bus;
mod cache;
mod column;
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
mod tree;
mod winter;

use std::io::{self, Read, Write};
use std::sync::Arc;

use rayon::prelude::*;
use septet_air::ProofOptions;
use septet_air::proof::{Carry, Challenges, Header, MAX_HEIGHT};
use septet_air::table::Table;
use septet_core::Felt;

pub use self::cache::Cache;
use self::column::{Column, Rows};
use self::commitment::Commitment;
use self::formula::Formula;
use self::machine::{Coset, Domain, Job, Machine, columns_per_task};
use self::pin::Pin;
use self::stage::Reporter;
pub use self::stage::Stage;
use self::tree::Tree;
use crate::kernels::{Isa, buffer::trim_heap};

/// A shorter table leaves too little on the heap to be worth giving back.
const TRIMMED_HEIGHT: usize = 1 << 18;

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

/// Proves tables on vectors and on all of rayon's threads.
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

    /// Sets the memory in which the next tables may keep values.
    pub fn set_cache(&mut self, cache: Cache) {
        self.machine.cache = cache;
    }

    /// Commits to a main trace of canonical cells, which lacks the helpers, and pins it. `header`
    /// lacks only the root and the pin.
    pub fn commit(
        &mut self,
        table: Arc<Table>,
        header: Header,
        columns: Vec<Vec<u64>>,
    ) -> Result<Committed, TableError> {
        self.commit_again(table, header, columns, &mut io::empty())
    }

    /// The same, but takes the Merkle tree from `tree` if that has one.
    pub fn commit_again(
        &mut self,
        table: Arc<Table>,
        mut header: Header,
        columns: Vec<Vec<u64>>,
        tree: &mut dyn Read,
    ) -> Result<Committed, TableError> {
        let (height, machine) = (check_shape(&table, &columns)?, &mut self.machine);
        let _stage = self.reporter.begin(Stage::Main);
        let carry = Carry::of(&table, &columns);
        let rows = rows_with_helpers(machine, &table, columns);
        log::info!(
            "table of {height} rows and {} + {} columns, {} constant, of degree {} at blowup {}, on {}",
            table.main_width(),
            table.aux_width(),
            rows.iter().filter_map(Rows::constant).count(),
            table.composition_width() + 1,
            header.blowup,
            machine.isa
        );

        let mut known = Tree::new(machine.hasher, height);
        let is_known = known.bytes_mut().all(|bytes| tree.read_exact(bytes).is_ok());
        // The pin and the bus read the rows, once the cosets have been hashed.
        let columns = machine.interpolate(rows, height, if is_known { 0 } else { 1 });
        let domain = Domain::of(header.blowup);
        let mut main = match is_known {
            true => Commitment::with_tree(columns, height, domain, known),
            false => Commitment::new(machine, columns, height, domain, 1),
        };
        header.root = machine.hasher.encode(main.root());
        let challenges = header.pin_challenges(self.options, &table);
        let pin = Pin::new(machine, self.options, &mut main, &challenges);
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

    /// Frees the values that the cache does not pay for, while other tables are worked on.
    pub fn release_unpaid(&mut self) {
        self.main.columns.iter_mut().for_each(Column::release_unpaid);
    }

    /// Writes the Merkle tree, for [`TableProver::commit_again`].
    pub fn write_tree(&self, to: &mut dyn Write) -> io::Result<()> {
        self.main.upper.bytes().try_for_each(|bytes| to.write_all(bytes))
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.main.height
    }
}

/// The main columns of a table, given those of its components.
fn rows_with_helpers(machine: &mut Machine, table: &Table, columns: Vec<Vec<u64>>) -> Vec<Rows> {
    let (height, circuit) = (columns[0].len(), &table.circuit);
    let columns = columns.into_par_iter().with_min_len(columns_per_task(height));
    let mut rows: Vec<Rows> = columns.map(|cells| Rows::from_cells(cells, machine)).collect();
    if height >= TRIMMED_HEIGHT {
        trim_heap();
    }
    circuit.helpers.iter().for_each(|helper| rows.insert(helper.column, Rows::Constant(0)));

    let (mut formula, mut values) = (Formula::over(rows.iter().map(Rows::constant)), Vec::new());
    for helper in &circuit.helpers {
        values.push(formula.import(&circuit.graph, helper.value));
        formula.define(helper.column, values[values.len() - 1]);
    }
    let job = Job::new(&formula, &values);
    let filled = machine.run(&job, Coset::rows(table, height), |column| rows[column].words());
    for (helper, words) in circuit.helpers.iter().zip(filled) {
        rows[helper.column] = Rows::from_words(words);
    }
    rows
}

/// The height of a trace that fits the table.
fn check_shape(table: &Table, columns: &[Vec<u64>]) -> Result<usize, TableError> {
    if !table.is_provable() {
        return Err(TableError::Unprovable);
    }
    let expected = table.main_width() - table.circuit.helpers.len();
    if columns.len() != expected {
        return Err(TableError::Width { expected, found: columns.len() });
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
