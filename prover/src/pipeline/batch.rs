//! The tables of one proof, from their commitments to their winterfell proofs.

use std::{
    io::{self, Read, Write},
    sync::Arc,
    time::Instant,
};

use septet_air::{
    Component, Statement, TableProof,
    proof::{Format2, Header, Instance, MAX_HEIGHT, Measure, Protocol, Security},
    statement::Disclosure,
    table::Table,
};
use septet_core::Felt;
use septet_processor::trace::ComponentTrace;

use super::{
    Backend, ProveError, Stage,
    backend::{Committed, Engine},
    budget::Budget,
    core::Stretch,
    job::{Job, Settings},
    progress::Meter,
    stark, timed,
};
use crate::planner::{Form, Planned, Planner};

/// Commits to tables and proves them, in memory that it reuses.
pub struct Batch<'a, 'm> {
    pub settings: Settings,
    pub budget: Budget,
    pub meter: &'a Meter<'m>,
    backend: Backend,
    engine: Engine<'a>,
    planner: Planner,
}

/// A table between its commitment and its proof.
pub struct Pending {
    pub header: Header,
    layout: Arc<Table>,
    committed: Committed,
}

impl Pending {
    pub fn write_tree(&self, to: &mut dyn Write) -> io::Result<()> {
        self.committed.write_tree(to)
    }

    /// Its share of the work.
    fn cells(&self) -> u64 {
        let width = self.layout.main_width() + 2 * self.layout.aux_width();
        (width * self.header.height * self.header.blowup) as u64
    }
}

impl<'a, 'm> Batch<'a, 'm> {
    pub fn new(settings: Settings, budget: Budget, backend: Backend, meter: &'a Meter<'m>) -> Self {
        let Settings { options, optimize, capacity } = settings;
        let engine = Engine::new(backend, options, meter);
        let planner = Planner::new(options, optimize, capacity);
        Self { settings, budget, meter, backend, engine, planner }
    }

    /// Goes on in the cubic field. Nothing that was committed to before is of use.
    pub fn widen_field(&mut self) {
        let options = self.settings.options.with_wider_field();
        *self =
            Self::new(Settings { options, ..self.settings }, self.budget, self.backend, self.meter);
    }

    /// The tables of a segment.
    pub fn tables_of(&mut self, stretch: Stretch) -> Vec<Planned> {
        let traces = timed(format_args!("filled a segment"), || stretch.fill(self.backend));
        self.arrange(traces)
    }

    /// The tables of a segment's traces.
    pub fn arrange(&mut self, traces: Vec<ComponentTrace>) -> Vec<Planned> {
        timed(format_args!("planned its tables"), || self.planner.plan(traces))
    }

    /// One table of these traces.
    pub fn together(&mut self, traces: Vec<ComponentTrace>) -> Planned {
        self.planner.together(traces)
    }

    /// Commits to tables, and keeps all of them.
    pub fn commit_all(&mut self, tables: Vec<Planned>) -> Result<Vec<Pending>, ProveError> {
        let words: Vec<usize> = tables.iter().map(|table| self.planner.words(table)).collect();
        let (cache, is_lean) = self.budget.share(&words);
        self.engine.set_cache(cache);
        // The tallest comes last, so that it is proved first and with its values at hand.
        let (mut pending, count) = (Vec::new(), tables.len());
        for table in tables.into_iter().rev() {
            let mut table = self.commit(table, &mut io::empty())?;
            if is_lean && pending.len() + 1 < count {
                table.committed.release_unpaid();
            }
            pending.push(table);
        }
        pending.reverse();
        Ok(pending)
    }

    /// Commits to a table that will be dropped unproved.
    pub fn commit_only(&mut self, table: Planned) -> Result<Pending, ProveError> {
        self.engine.set_cache(Default::default());
        self.commit(table, &mut io::empty())
    }

    /// Commits to the tables of a segment again, and proves each before the next. `trees` has the
    /// Merkle trees of the first few, or of all.
    pub fn prove_segment(
        &mut self,
        stretch: Stretch,
        job: &Job,
        trees: &mut dyn Read,
    ) -> Result<Vec<TableProof>, ProveError> {
        let tables = self.tables_of(stretch);
        let words: Vec<usize> = tables.iter().map(|table| self.planner.words(table)).collect();
        let mut proofs = Vec::new();
        for (index, table) in tables.into_iter().enumerate() {
            self.engine.set_cache(self.budget.share(&words[index..]).0);
            let table = self.commit(table, trees)?;
            proofs.push(self.prove_table(table, job, index));
        }
        Ok(proofs)
    }

    /// Proves the tables that [`Self::commit_all`] has kept.
    pub fn prove_kept(
        &mut self,
        pending: Vec<Pending>,
        job: &Job,
        reports: bool,
    ) -> Vec<TableProof> {
        let (work, mut done) = (pending.iter().map(Pending::cells).sum(), 0);
        let prove = |(index, table): (usize, Pending)| {
            let share = done..done + table.cells();
            done = share.end;
            if reports {
                self.meter.begin(Stage::Prove, share, work);
            }
            self.prove_table(table, job, index)
        };
        pending.into_iter().enumerate().map(prove).collect()
    }

    /// Pads the traces of a table to its height and commits to them side by side.
    fn commit(&mut self, table: Planned, tree: &mut dyn Read) -> Result<Pending, ProveError> {
        let Planned { traces, form: Form { degree, height, blowup } } = table;
        if let Some(trace) = traces.iter().find(|trace| trace.height() > MAX_HEIGHT) {
            return Err(ProveError::TooLarge { component: trace.component, rows: trace.height() });
        }
        let start = Instant::now();
        let components: Vec<Component> = traces.iter().map(|trace| trace.component).collect();
        let layout = self.planner.layout(&components, degree);

        let (mut columns, mut instances) = (Vec::new(), Vec::new());
        for mut trace in traces {
            trace.pad(height);
            let carried = &self.planner.layout(&[trace.component], degree).circuit.carried;
            let carried = carried.iter().map(|&at| Felt::new(trace.columns[at][height - 1]));
            instances.push(Instance { component: trace.component, carried: carried.collect() });
            columns.extend(trace.columns);
        }

        let header =
            Header { instances, degree, height, blowup, root: Vec::new(), pin: Vec::new() };
        let (header, committed) = self.engine.commit(layout.clone(), header, columns, tree);
        log::info!("committed to {components:?} in {:.1?}", start.elapsed());
        Ok(Pending { layout, header, committed })
    }

    /// The security of a proof with these tables, of a statement that fits `disclosure`. There is
    /// none if a table cannot have the queries that it needs.
    pub fn security<'h>(
        &mut self,
        statement: &Statement,
        disclosure: &Disclosure,
        headers: impl Iterator<Item = &'h Header> + Clone,
    ) -> Security {
        let messages = statement.messages(disclosure).expect("a run fits its own statement");
        let format = Format2 { options: self.settings.options, tables: headers.clone().count() };
        let measure = |header: &Header| {
            let layout = self.planner.layout(&header.components(), header.degree);
            Some(Measure::of(&layout, header.height, format.stark(header)?))
        };
        match headers.map(measure).collect::<Option<Vec<_>>>() {
            Some(measures) => format.security(&measures, messages.len()),
            None => Security { conjectured: 0, proven: 0 },
        }
    }

    /// Proves the table at `position` in the job's segment.
    fn prove_table(&mut self, table: Pending, job: &Job, position: usize) -> TableProof {
        let (options, index) = (self.settings.options, job.first_table as usize + position);
        let stark = Format2 { options, tables: job.tables as usize }.stark(&table.header);
        let stark = stark.expect("the planner picks a blowup that serves any number of tables");
        let (total, proof) = timed(format_args!("proved table {index}"), || {
            self.engine.prove(table.committed, &job.challenges, index, stark)
        });
        TableProof { header: table.header, total, stark: stark::strip(&proof, options) }
    }
}
