//! The tables of one proof, from their commitments to their winterfell proofs.

use std::{collections::HashMap, sync::Arc, time::Instant};

use septet_air::{
    Component, Proof, ProofOptions, Statement, TableProof,
    proof::{Challenges, Header, Instance, MAX_HEIGHT, Security},
    statement::Disclosure,
    table::Table,
};
use septet_core::Felt;
use septet_processor::trace::ComponentTrace;

use super::{
    Backend, ProveError, Stage,
    backend::{Committed, Engine},
    progress::Meter,
    stark, timed,
};
use crate::planner;

/// The tables that have been committed to so far.
pub struct Batch<'a> {
    options: ProofOptions,
    engine: Engine<'a>,
    layouts: HashMap<Vec<Component>, Arc<Table>>,
    tables: Vec<Pending>,
}

/// A table between its commitment and its proof.
struct Pending {
    layout: Arc<Table>,
    header: Header,
    committed: Committed,
}

impl<'a> Batch<'a> {
    pub fn new(options: ProofOptions, backend: Backend, meter: &'a Meter) -> Self {
        let engine = Engine::new(backend, options, meter);
        Self { options, engine, layouts: HashMap::new(), tables: Vec::new() }
    }

    /// Groups the traces of a segment into tables, and commits to those.
    pub fn add_segment(&mut self, traces: Vec<ComponentTrace>) -> Result<(), ProveError> {
        let tables = timed(format_args!("planned its tables"), || {
            planner::group(traces, self.options, |components| self.layout(components))
        });
        tables.into_iter().try_for_each(|traces| self.add_table(traces))
    }

    /// Pads `traces` to one height and commits to them side by side.
    pub fn add_table(&mut self, traces: Vec<ComponentTrace>) -> Result<(), ProveError> {
        if let Some(trace) = traces.iter().find(|trace| trace.height() > MAX_HEIGHT) {
            return Err(ProveError::TooLarge { component: trace.component, rows: trace.height() });
        }
        let start = Instant::now();
        let components: Vec<Component> = traces.iter().map(|trace| trace.component).collect();
        let layout = self.layout(&components);
        let rows = traces.iter().map(ComponentTrace::height).fold(layout.min_height(), usize::max);
        let height = rows.next_power_of_two();

        let mut columns = Vec::new();
        for mut trace in traces {
            trace.pad(height);
            columns.extend(trace.columns);
        }
        let mut ends = layout.circuit.carried.iter().map(|&c| Felt::new(columns[c][height - 1]));
        let instances = components.iter().zip(layout.carried_counts(&components));
        let instances = instances
            .map(|(&component, n)| Instance { component, carried: ends.by_ref().take(n).collect() })
            .collect();

        let (root, committed) = self.engine.commit(layout.clone(), columns);
        let index = self.tables.len();
        log::info!("committed to table {index}, {components:?}, in {:.1?}", start.elapsed());
        self.tables.push(Pending { layout, header: Header { instances, height, root }, committed });
        Ok(())
    }

    /// The security of the proof, given how many `messages` its statement has.
    pub fn security_bits(&self, messages: usize) -> u32 {
        let mut security = Security::new(self.options, messages);
        self.tables.iter().for_each(|table| security.add(&table.layout, table.header.height));
        security.bits()
    }

    /// Draws the challenges and proves each table.
    pub fn prove(self, statement: &Statement, disclosure: Disclosure, meter: &Meter) -> Proof {
        let Self { options, mut engine, tables: pending, .. } = self;
        let challenges = timed(format_args!("drew the challenges"), || {
            Challenges::of(options, statement, &disclosure, pending.iter().map(|t| &t.header))
        });

        let cost = |table: &Pending| planner::cost(&table.layout, table.header.height, options);
        let (work, mut done) = (pending.iter().map(cost).sum(), 0);
        let mut tables = Vec::new();
        for (index, table) in pending.into_iter().enumerate() {
            let share = done..done + cost(&table);
            done = share.end;
            meter.begin(Stage::Prove, share, work);
            let (total, proof) = timed(format_args!("proved table {index}"), || {
                engine.prove(table.committed, &challenges, index)
            });
            let stark = stark::strip(&proof, options);
            tables.push(TableProof { header: table.header, total, stark });
        }
        meter.begin(Stage::Prove, 1..1, 1);
        Proof { options, disclosure, tables }
    }

    /// The table of `components`, built once.
    fn layout(&mut self, components: &[Component]) -> Arc<Table> {
        let build = || Arc::new(Table::new(components));
        self.layouts.entry(components.to_vec()).or_insert_with(build).clone()
    }
}
