//! The tables of one proof, from their commitments to their winterfell proofs.

use std::{collections::HashMap, sync::Arc, time::Instant};

use septet_air::{
    Component, Proof, ProofOptions, Statement, TableProof,
    proof::{Challenges, Format2, Header, Instance, MAX_HEIGHT, Measure, Protocol, Security},
    statement::Disclosure,
    table::Table,
};
use septet_core::Felt;
use septet_processor::trace::{Capacity, ComponentTrace, Segment};

use super::{
    Backend, ProveError, Stage,
    backend::{Committed, Engine},
    job::Job,
    progress::Meter,
    stark, timed,
};
use crate::planner;

const PLANNED: &str = "the planner picks a blowup that the preset allows";

/// Commits to tables and proves them, in memory that it reuses.
pub struct Batch<'a, 'm> {
    pub options: ProofOptions,
    pub capacity: Capacity,
    pub meter: &'a Meter<'m>,
    backend: Backend,
    engine: Engine<'a>,
    layouts: HashMap<Vec<Component>, Arc<Table>>,
    /// The tables that have been added, which wait for the challenges.
    tables: Vec<Pending>,
}

/// A table between its commitment and its proof.
struct Pending {
    layout: Arc<Table>,
    header: Header,
    committed: Committed,
}

impl<'a, 'm> Batch<'a, 'm> {
    pub fn new(
        options: ProofOptions,
        capacity: Capacity,
        backend: Backend,
        meter: &'a Meter<'m>,
    ) -> Self {
        let (engine, layouts) = (Engine::new(backend, options, meter), HashMap::new());
        Self { options, capacity, meter, backend, engine, layouts, tables: Vec::new() }
    }

    /// Goes on in the cubic field. Nothing that was committed to before is of use.
    pub fn widen_field(&mut self) {
        *self = Self::new(self.options.with_wider_field(), self.capacity, self.backend, self.meter);
    }

    /// The traces of a segment.
    pub fn fill(&self, segment: Segment) -> Vec<ComponentTrace> {
        timed(format_args!("filled a segment"), move || self.backend.fill(&segment))
    }

    /// Commits to the tables of a segment, and keeps them.
    pub fn add_segment(&mut self, traces: Vec<ComponentTrace>) -> Result<(), ProveError> {
        self.group(traces).into_iter().try_for_each(|traces| self.add_table(traces))
    }

    /// Commits to one table, and keeps it.
    pub fn add_table(&mut self, traces: Vec<ComponentTrace>) -> Result<(), ProveError> {
        let table = self.commit(traces)?;
        self.tables.push(table);
        Ok(())
    }

    /// Commits to the tables of a segment one at a time, and keeps nothing.
    pub fn headers_of(&mut self, segment: Segment) -> Result<Vec<Header>, ProveError> {
        let tables = self.group(self.fill(segment)).into_iter();
        tables.map(|traces| Ok(self.commit(traces)?.header)).collect()
    }

    /// Commits to the tables of a segment again, and proves each before the next.
    pub fn prove_segment(
        &mut self,
        segment: Segment,
        job: &Job,
    ) -> Result<Vec<TableProof>, ProveError> {
        let tables = (job.first_table as usize..).zip(self.group(self.fill(segment)));
        let format = Format2 { options: self.options, tables: job.tables as usize };
        tables
            .map(|(index, traces)| {
                self.commit(traces)
                    .map(|table| self.prove_table(table, format, &job.challenges, index))
            })
            .collect()
    }

    fn group(&mut self, traces: Vec<ComponentTrace>) -> Vec<Vec<ComponentTrace>> {
        timed(format_args!("planned its tables"), || {
            planner::group(traces, self.options, self.capacity, |components| {
                self.layout(components)
            })
        })
    }

    /// Pads `traces` to one height and commits to them side by side.
    fn commit(&mut self, traces: Vec<ComponentTrace>) -> Result<Pending, ProveError> {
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

        let header = Header { instances, height, blowup: 8, root: Vec::new(), pin: Vec::new() };
        let (header, committed) = self.engine.commit(layout.clone(), header, columns);
        log::info!("committed to {components:?} in {:.1?}", start.elapsed());
        Ok(Pending { layout, header, committed })
    }

    /// The security of a proof with these tables, of a statement that fits `disclosure`.
    pub fn security<'h>(
        &mut self,
        statement: &Statement,
        disclosure: &Disclosure,
        headers: impl Iterator<Item = &'h Header> + Clone,
    ) -> Security {
        let messages = statement.messages(disclosure).expect("a run fits its own statement");
        let format = Format2 { options: self.options, tables: headers.clone().count() };
        let measure = |header: &Header| {
            let stark = format.stark(header).expect(PLANNED);
            Measure::of(&self.layout(&header.components()), header.height, stark)
        };
        format.security(&headers.map(measure).collect::<Vec<_>>(), messages.len())
    }

    /// Draws the challenges and proves the tables that were added.
    pub fn prove(&mut self, statement: &Statement, disclosure: Disclosure) -> Proof {
        let (options, pending) = (self.options, std::mem::take(&mut self.tables));
        let headers = pending.iter().map(|table| &table.header);
        let challenges = Challenges::of(options, statement, &disclosure, headers);

        let cost = |table: &Pending| planner::cost(&table.layout, table.header.height, options);
        let (work, mut done) = (pending.iter().map(cost).sum(), 0);
        let (format, mut tables) = (Format2 { options, tables: pending.len() }, Vec::new());
        for (index, table) in pending.into_iter().enumerate() {
            let share = done..done + cost(&table);
            done = share.end;
            self.meter.begin(Stage::Prove, share, work);
            tables.push(self.prove_table(table, format, &challenges, index));
        }
        Proof { options, statement: Some(statement.clone()), disclosure, tables }
    }

    fn prove_table(
        &mut self,
        table: Pending,
        format: Format2,
        challenges: &Challenges,
        index: usize,
    ) -> TableProof {
        let stark = format.stark(&table.header).expect(PLANNED);
        let (total, proof) = timed(format_args!("proved table {index}"), || {
            self.engine.prove(table.committed, challenges, index, stark)
        });
        TableProof { header: table.header, total, stark: stark::strip(&proof, self.options) }
    }

    /// The table of `components`, built once.
    fn layout(&mut self, components: &[Component]) -> Arc<Table> {
        let build = || Arc::new(Table::new(components, self.options));
        self.layouts.entry(components.to_vec()).or_insert_with(build).clone()
    }
}
