//! From a program to its proof.

mod backend;
mod progress;
mod stark;

use std::{collections::HashMap, sync::Arc, time::Instant};

use septet_air::{
    Component, Proof, ProofOptions, Statement, TableProof,
    proof::{Challenges, Header, Instance, MAX_HEIGHT, Security},
    statement::Disclosure,
    table::Table,
};
use septet_core::{Felt, Program, StackInputs, StackOutputs};
use septet_processor::{
    AdviceInputs, ExecutionError, Host, Limits,
    trace::{ComponentTrace, Recorder, Segment},
};

pub use self::{
    backend::Backend,
    progress::{Progress, Stage},
};
use self::{backend::Committed, progress::Meter};
use crate::{kernels::IsaError, planner};

/// Runs `program` and proves the run. `host` answers its events; `&mut ()` ignores them.
pub fn prove(
    program: &Program,
    inputs: &StackInputs,
    advice: AdviceInputs,
    host: &mut (impl Host + ?Sized),
    options: ProofOptions,
) -> Result<Proved, ProveError> {
    Prover::new(options).prove(program, inputs, advice, host)
}

/// A run and its proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// The stack at the end.
    pub outputs: StackOutputs,
    /// The proof of the program, its inputs and these outputs.
    pub proof: Proof,
    /// How many cycles the run took.
    pub cycles: u64,
    /// The security that the verifier will report.
    pub security_bits: u32,
}

/// Why there is no proof.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The program failed.
    #[error(transparent)]
    Execution(#[from] ExecutionError),
    /// `SEPTET_ISA` names an instruction set that this processor lacks.
    #[error(transparent)]
    Isa(#[from] IsaError),
    /// One component needs more rows than a table can have.
    #[error("the run needs {rows} rows of `{}`; a table has at most {MAX_HEIGHT}", component.name())]
    TooLarge {
        /// The component.
        component: Component,
        /// The rows that it needs.
        rows: usize,
    },
}

/// Proves runs with some settings.
pub struct Prover<'a> {
    options: ProofOptions,
    limits: Limits,
    segment_cycles: u64,
    backend: Option<Backend>,
    meter: Meter<'a>,
}

/// A table between its commitment and its proof.
struct Pending {
    layout: Arc<Table>,
    header: Header,
    committed: Committed,
}

impl<'a> Prover<'a> {
    /// A prover with the default limits, which reports no progress.
    pub fn new(options: ProofOptions) -> Self {
        let (limits, segment_cycles) = (Limits::default(), Recorder::SEGMENT_CYCLES);
        Self { options, limits, segment_cycles, backend: None, meter: Meter::default() }
    }

    /// Fails a run that uses more than `limits`.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `report` as the work goes on, from the thread that called [`Self::prove`].
    #[must_use]
    pub fn with_progress(self, report: impl FnMut(Progress) + 'a) -> Self {
        Self { meter: Meter::new(report), ..self }
    }

    /// Cuts the run into segments of at most this many cycles.
    #[doc(hidden)]
    #[must_use]
    pub fn with_segment_cycles(self, segment_cycles: u64) -> Self {
        Self { segment_cycles, ..self }
    }

    /// Proves tables with `backend`, whatever the environment says.
    #[doc(hidden)]
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Runs `program` and proves the run. `host` answers its events; `&mut ()` ignores them.
    pub fn prove(
        &mut self,
        program: &Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Proved, ProveError> {
        let backend = self.backend()?;

        // 1. Run to the end first: a program that fails should do so before any proving.
        let start = Instant::now();
        let mut recorder = Recorder::new(program, inputs, advice, self.limits);
        let mut segments: Vec<Segment> = Vec::new();
        self.meter.report(Stage::Run, 0.0);
        while let Some(segment) = recorder.next_segment(self.segment_cycles, host)? {
            segments.push(segment);
            self.meter.report(Stage::Run, 0.0);
        }
        let (cycles, (outputs, disclosure)) = (recorder.cycles(), recorder.outcome());
        drop(recorder);
        log::info!("recorded {cycles} cycles in {:.1?}", start.elapsed());

        // 2. Fill in each segment's traces, group them into tables and commit to those.
        let (mut layouts, mut pending) = (Layouts::default(), Vec::new());
        let count = segments.len();
        for (index, segment) in segments.into_iter().enumerate() {
            self.meter.report(Stage::Commit, index as f64 / count as f64);
            let traces = timed(format_args!("filled segment {index}"), move || segment.traces());
            let tables = timed(format_args!("planned segment {index}"), || {
                planner::group(traces, self.options, |components| layouts.get(components))
            });
            for traces in tables {
                pending.push(self.commit(backend, &mut layouts, traces)?);
            }
        }

        // 3. Draw the challenges and prove each table.
        let statement = Statement::of(program, inputs.clone(), outputs);
        let messages = statement.messages(&disclosure).expect("a run fits its own statement");
        let mut security = Security::new(self.options, messages.len());
        pending.iter().for_each(|table| security.add(&table.layout, table.header.height));
        let proof = self.finish(&statement, disclosure, pending);
        log::info!("proved {cycles} cycles in {:.1?}, on {backend}", start.elapsed());
        Ok(Proved { outputs: statement.outputs, proof, cycles, security_bits: security.bits() })
    }

    /// Proves that `segments` are a run of `statement`, without checking that they are.
    #[doc(hidden)]
    pub fn prove_traces(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        segments: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let mut layouts = Layouts::default();
        let group = |traces| planner::group(traces, self.options, |list| layouts.get(list));
        let tables = segments.into_iter().flat_map(group).collect();
        self.prove_tables(statement, disclosure, tables)
    }

    /// The same for traces that are grouped into tables already, each by increasing component.
    #[doc(hidden)]
    pub fn prove_tables(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        tables: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let (backend, mut layouts) = (self.backend()?, Layouts::default());
        let commit = |traces| self.commit(backend, &mut layouts, traces);
        let pending = tables.into_iter().map(commit).collect::<Result<_, _>>()?;
        Ok(self.finish(statement, disclosure, pending))
    }

    fn backend(&self) -> Result<Backend, IsaError> {
        self.backend.map_or_else(Backend::from_env, Ok)
    }

    /// Pads `traces` to one height and commits to them side by side.
    fn commit(
        &self,
        backend: Backend,
        layouts: &mut Layouts,
        traces: Vec<ComponentTrace>,
    ) -> Result<Pending, ProveError> {
        if let Some(trace) = traces.iter().find(|trace| trace.height() > MAX_HEIGHT) {
            return Err(ProveError::TooLarge { component: trace.component, rows: trace.height() });
        }
        let start = Instant::now();
        let components: Vec<Component> = traces.iter().map(|trace| trace.component).collect();
        let layout = layouts.get(&components);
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

        let committed = backend.commit(layout.clone(), columns, self.options);
        log::info!(
            "committed to {components:?}, {height} rows of {} + {} columns, in {:.1?}",
            layout.main_width(),
            layout.aux_width(),
            start.elapsed(),
        );
        let header = Header { instances, height, root: committed.root() };
        Ok(Pending { layout, header, committed })
    }

    fn finish(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        pending: Vec<Pending>,
    ) -> Proof {
        let options = self.options;
        let headers = pending.iter().map(|table| &table.header);
        let challenges = timed(format_args!("drew the challenges"), || {
            Challenges::of(options, statement, &disclosure, headers)
        });

        let cost = |table: &Pending| planner::cost(&table.layout, table.header.height, options);
        let (work, mut done) = (pending.iter().map(cost).sum::<u64>(), 0);
        let mut tables = Vec::new();
        for (index, table) in pending.into_iter().enumerate() {
            self.meter.report(Stage::Prove, done as f64 / work as f64);
            done += cost(&table);
            let Pending { header, committed, .. } = table;
            let (total, proof) =
                timed(format_args!("proved table {index}"), || committed.prove(&challenges, index));
            tables.push(TableProof { header, total, stark: stark::strip(&proof, options) });
        }
        self.meter.report(Stage::Prove, 1.0);
        Proof { options, disclosure, tables }
    }
}

/// The table of each list of components, built once.
#[derive(Default)]
struct Layouts(HashMap<Vec<Component>, Arc<Table>>);

impl Layouts {
    fn get(&mut self, components: &[Component]) -> Arc<Table> {
        let build = || Arc::new(Table::new(components));
        self.0.entry(components.to_vec()).or_insert_with(build).clone()
    }
}

fn timed<T>(what: std::fmt::Arguments, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    log::info!("{what} in {:.1?}", start.elapsed());
    result
}
