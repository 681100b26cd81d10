//! From a program to its proof.

mod backend;
mod batch;
mod progress;
mod stark;

use std::time::Instant;

use septet_air::{
    Component, Proof, ProofOptions, Statement, proof::MAX_HEIGHT, statement::Disclosure,
};
use septet_core::{Program, StackInputs, StackOutputs};
use septet_processor::{
    AdviceInputs, ExecutionError, Host, Limits,
    trace::{ComponentTrace, Recorder, Segment},
};

pub use self::{
    backend::Backend,
    progress::{Progress, Stage},
};
use self::{batch::Batch, progress::Meter};
use crate::kernels::{Isa, IsaError};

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

    /// Calls `report` as the work goes on.
    #[must_use]
    pub fn with_progress(self, report: impl FnMut(Progress) + Send + 'a) -> Self {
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
        let (backend, mut batch) = (self.backend()?, self.batch()?);

        // 1. Run to the end first: a program that fails should do so before any proving.
        let start = Instant::now();
        let mut recorder = Recorder::new(program, inputs, advice, self.limits);
        let mut segments: Vec<Segment> = Vec::new();
        self.meter.begin(Stage::Run, 0..0, 1);
        while let Some(segment) = recorder.next_segment(self.segment_cycles, host)? {
            segments.push(segment);
        }
        let (cycles, (outputs, disclosure)) = (recorder.cycles(), recorder.outcome());
        drop(recorder);
        log::info!("recorded {cycles} cycles in {:.1?}", start.elapsed());

        // 2. Fill in each segment's traces, group them into tables and commit to those.
        let count = segments.len() as u64;
        for (index, segment) in (0..).zip(segments) {
            self.meter.begin(Stage::Commit, index..index + 1, count);
            let traces =
                timed(format_args!("filled segment {index}"), move || backend.fill(&segment));
            batch.add_segment(traces)?;
        }

        // 3. Draw the challenges and prove each table.
        let statement = Statement::of(program, inputs.clone(), outputs);
        let messages = statement.messages(&disclosure).expect("a run fits its own statement");
        let security_bits = batch.security_bits(messages.len());
        let proof = batch.prove(&statement, disclosure, &self.meter);
        log::info!("proved {cycles} cycles in {:.1?}", start.elapsed());
        Ok(Proved { outputs: statement.outputs, proof, cycles, security_bits })
    }

    /// Proves that `segments` are a run of `statement`, without checking that they are.
    #[doc(hidden)]
    pub fn prove_traces(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        segments: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let mut batch = self.batch()?;
        segments.into_iter().try_for_each(|traces| batch.add_segment(traces))?;
        Ok(batch.prove(statement, disclosure, &self.meter))
    }

    /// The same for traces that are grouped into tables already, each by increasing component.
    #[doc(hidden)]
    pub fn prove_tables(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        tables: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let mut batch = self.batch()?;
        tables.into_iter().try_for_each(|traces| batch.add_table(traces))?;
        Ok(batch.prove(statement, disclosure, &self.meter))
    }

    fn batch(&self) -> Result<Batch<'_>, IsaError> {
        Ok(Batch::new(self.options, self.backend()?, &self.meter))
    }

    fn backend(&self) -> Result<Backend, IsaError> {
        self.backend.map_or_else(|| Isa::from_env().map(Backend::Vector), Ok)
    }
}

fn timed<T>(what: std::fmt::Arguments, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    log::info!("{what} in {:.1?}", start.elapsed());
    result
}
