//! From a program to its proof.

mod backend;
mod batch;
mod budget;
mod error;
mod job;
mod passes;
mod plan;
mod progress;
mod stark;
mod store;

use std::{path::PathBuf, time::Instant};

use septet_air::{Proof, ProofOptions, Statement, proof::Security, statement::Disclosure};
use septet_core::{Program, StackInputs};
use septet_processor::{
    AdviceInputs, Host, Limits,
    trace::{Capacity, ComponentTrace, Recorder},
};

pub use self::{
    backend::Backend,
    error::ProveError,
    passes::prove_segment,
    plan::Plan,
    progress::{Progress, Stage},
    stark::strip,
};
use self::{batch::Batch, passes::Passes, progress::Meter, store::WorkDir};
use crate::kernels::Isa;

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
    /// What the proof shows, the final stack included.
    pub statement: Statement,
    /// The proof.
    pub proof: Proof,
    /// How many cycles the run took.
    pub cycles: u64,
    /// The security that the verifier will report.
    pub security_bits: u32,
    /// The bits under the conjecture about Reed-Solomon codes, whatever the preset.
    pub conjectured_bits: u32,
    /// The bits without it.
    pub proven_bits: u32,
}

impl Proved {
    fn new(statement: Statement, proof: Proof, cycles: u64, security: Security) -> Self {
        let security_bits = security.under(proof.options().preset());
        let Security { conjectured: conjectured_bits, proven: proven_bits } = security;
        Self { statement, proof, cycles, security_bits, conjectured_bits, proven_bits }
    }
}

/// Proves runs with some settings.
pub struct Prover<'a> {
    options: ProofOptions,
    limits: Limits,
    max_memory: Option<u64>,
    work_dir: WorkDir,
    segment_cycles: u64,
    rehearses: bool,
    backend: Option<Backend>,
    meter: Meter<'a>,
}

impl<'a> Prover<'a> {
    /// A prover with the default limits, which reports no progress.
    pub fn new(options: ProofOptions) -> Self {
        Self {
            options,
            limits: Limits::default(),
            max_memory: None,
            work_dir: WorkDir::default(),
            segment_cycles: u64::MAX,
            rehearses: false,
            backend: None,
            meter: Meter::default(),
        }
    }

    /// Fails a run that uses more than `limits`.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Cuts the run into segments that can be proved in this many bytes. Without it, they fit the
    /// memory that is free.
    #[must_use]
    pub fn with_max_memory(self, bytes: Option<u64>) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Keeps finished segments in a folder, and goes on from those that it finds there.
    #[must_use]
    pub fn with_work_dir(self, folder: Option<PathBuf>) -> Self {
        Self { work_dir: WorkDir(folder), ..self }
    }

    /// Lets a long run be tried at full speed first, so that an endless one fails before it fills
    /// the disk. Only for a run whose host gives no advice.
    #[must_use]
    pub fn with_rehearsal(self, rehearses: bool) -> Self {
        Self { rehearses, ..self }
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
        let start = Instant::now();
        let (mut passes, recorder) = self.start(program, inputs, advice)?;
        let proved = passes.prove(recorder, host)?;
        log::info!("proved {} cycles in {:.1?}", proved.cycles, start.elapsed());
        Ok(proved)
    }

    /// Runs `program` and commits to its segments, which can then be proved apart.
    pub fn plan(
        &mut self,
        program: &Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Plan, ProveError> {
        let (mut passes, recorder) = self.start(program, inputs, advice)?;
        passes.plan(recorder, host)
    }

    /// Proves that `segments` are a run of `statement`, without checking that they are.
    #[doc(hidden)]
    pub fn prove_traces(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        segments: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let mut batch = self.batch(Capacity::FULL)?;
        segments.into_iter().try_for_each(|traces| batch.add_segment(traces))?;
        Ok(batch.prove(statement, disclosure))
    }

    /// The same for traces that are grouped into tables already, each by increasing component.
    #[doc(hidden)]
    pub fn prove_tables(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        tables: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        let mut batch = self.batch(Capacity::FULL)?;
        tables.into_iter().try_for_each(|traces| batch.add_table(traces))?;
        Ok(batch.prove(statement, disclosure))
    }

    fn start<'p>(
        &self,
        program: &'p Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
    ) -> Result<(Passes<'_, 'a>, Recorder<'p>), ProveError> {
        let capacity = budget::capacity(self.max_memory, self.options)?;
        let capacity = self.work_dir.prepare(capacity)?;
        let recorder = Recorder::new(program, inputs, advice, self.limits).with_capacity(capacity);
        let &Self { ref work_dir, segment_cycles, rehearses, .. } = self;
        Ok((Passes { batch: self.batch(capacity)?, work_dir, segment_cycles, rehearses }, recorder))
    }

    fn batch(&self, capacity: Capacity) -> Result<Batch<'_, 'a>, ProveError> {
        let backend = self.backend.map_or_else(|| Isa::from_env().map(Backend::Vector), Ok)?;
        Ok(Batch::new(self.options, capacity, backend, &self.meter))
    }
}

fn timed<T>(what: std::fmt::Arguments, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    log::info!("{what} in {:.1?}", start.elapsed());
    result
}
