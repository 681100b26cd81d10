//! A prover who commits to words that lie near two traces, and picks a trace after the challenges.
//!
//! With real parameters each such table costs 2^38 hashes. Here a table has six queries and no
//! grinding, and all else is the real verifier.

mod forger;
mod many_tables;
mod parts;

use septet_air::{
    Component, Proof, ProofOptions, Statement, TableProof,
    proof::{Challenges, Format2, Header, Measure, Protocol, Security},
    statement::Disclosure,
    table::Table,
};
use septet_core::{Felt, FieldElement, StackInputs};
use septet_processor::{AdviceInputs, Limits, trace::Recorder};
use septet_verifier::{TableFault, VerifyError, verify_under};
use winterfell::{BatchingMethod::Linear, FieldExtension};

use self::forger::{Committed, Trace};

type E = winterfell::math::fields::QuadExtension<Felt>;

/// Format 2 with few queries, and with or without the pin.
#[derive(Clone, Copy)]
struct Cheap {
    is_pinned: bool,
}

const PINNED: Cheap = Cheap { is_pinned: true };

impl Cheap {
    fn real(tables: usize) -> Format2 {
        Format2 { options: ProofOptions::default(), tables }
    }
}

impl Protocol for Cheap {
    fn table(&self, components: &[Component], degree: usize) -> Table {
        let table = Self::real(1).table(components, degree);
        if self.is_pinned { table } else { Table { pin_samples: 0, ..table } }
    }

    fn stark(&self, header: &Header) -> Option<winterfell::ProofOptions> {
        let field = FieldExtension::Quadratic;
        Some(winterfell::ProofOptions::new(6, header.blowup, 0, field, 8, 255, Linear, Linear))
    }

    fn challenges(&self, statement: &Statement, proof: &Proof) -> Challenges {
        Self::real(proof.tables.len()).challenges(statement, proof)
    }

    fn security(&self, tables: &[Measure], messages: usize) -> Security {
        Self::real(tables.len()).security(tables, messages)
    }
}

/// A statement, and the tables that are to show it.
#[derive(Clone)]
struct Attempt {
    protocol: Cheap,
    statement: Statement,
    disclosure: Disclosure,
    tables: Vec<Committed>,
}

impl Attempt {
    /// The honest tables of `source` on 3 and 5.
    fn honest(protocol: Cheap, source: &str) -> Self {
        let (program, inputs) = (septet::assemble(source).unwrap(), StackInputs::new([3, 5]));
        let mut recorder =
            Recorder::new(&program, &inputs.unwrap(), AdviceInputs::default(), Limits::default());
        let traces = recorder.next_segment(1000, &mut ()).unwrap().unwrap().traces();
        let tables = traces.into_iter().map(|mut trace| {
            trace.pad(64);
            let column = |cells: &Vec<u64>| cells.iter().copied().map(Felt::new).collect();
            let cells: Trace = trace.columns.iter().map(column).collect();
            Committed::near(protocol, trace.component, [cells.clone(), cells])
        });
        let (statement, disclosure) = recorder.outcome();
        Self { protocol, statement, disclosure, tables: tables.collect() }
    }

    fn challenges(&self) -> Challenges {
        let headers = self.tables.iter().map(|table| &table.header);
        Challenges::of(ProofOptions::default(), &self.statement, &self.disclosure, headers)
    }

    /// Each table's proof, from the trace that `choice` gives for its position.
    fn prove(&self, choice: impl Fn(usize) -> usize) -> Vec<TableProof> {
        let (challenges, tables) = (self.challenges(), self.tables.iter().enumerate());
        tables
            .map(|(index, table)| table.prove(choice(index), &challenges, index, |_| {}))
            .collect()
    }

    fn verdict(&self, tables: Vec<TableProof>) -> Result<(), VerifyError> {
        let (statement, disclosure) = (Some(self.statement.clone()), self.disclosure.clone());
        let proof = Proof { options: ProofOptions::default(), statement, disclosure, tables };
        verify_under(
            &self.protocol,
            &self.statement,
            &Proof::from_bytes(&proof.to_bytes()).unwrap(),
        )
        .map(drop)
    }
}

/// A valid trace of the range checker that offers nothing. Its odd columns count uses, and are free.
fn idle_range_checker() -> Trace {
    use septet_air::components::range::{LAST_VALUE, STEPS, STOPS_PER_ROW};
    let step = |&at: &u64| STEPS.into_iter().map(|step| at + step).rfind(|&to| to <= LAST_VALUE);
    let walk: Vec<u64> = std::iter::successors(Some(0), step).take(64 * STOPS_PER_ROW).collect();
    let values =
        |stop| walk[stop..].iter().step_by(STOPS_PER_ROW).copied().map(Felt::new).collect();
    (0..STOPS_PER_ROW).flat_map(|stop| [values(stop), vec![Felt::ZERO; 64]]).collect()
}

fn broken_table(index: usize) -> Result<(), VerifyError> {
    Err(VerifyError::Table { index, fault: TableFault::Constraints })
}
