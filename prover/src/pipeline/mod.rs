//! From a program to its proof.

mod backend;
mod batch;
mod budget;
mod core;
mod error;
mod job;
mod passes;
mod plan;
mod progress;
mod stark;
mod store;

use std::{path::PathBuf, time::Instant};

use septet_air::{
    Proof, ProofOptions, Statement, TableProof, proof::Security, statement::Disclosure,
};
use septet_core::{Program, StackInputs};
use septet_processor::{
    AdviceInputs, Host, Limits,
    trace::{Capacity, ComponentTrace, Recorder},
};

pub use self::{
    backend::Backend,
    core::GuestCore,
    error::ProveError,
    plan::Plan,
    progress::{Progress, Stage},
    stark::strip,
};
use self::{
    batch::Batch,
    budget::Budget,
    core::{Outcome, StackCore},
    job::{Job, Settings},
    passes::Passes,
    progress::Meter,
    store::WorkDir,
};
use crate::{
    kernels::Isa,
    planner::{Optimize, Planned},
};

/// Proves a [job](Plan::job) from its bytes alone. The result is for [`Plan::join`].
pub fn prove_segment(job: &[u8]) -> Result<Vec<u8>, ProveError> {
    let (job, stretch) = Job::from_bytes(job)?;
    let Settings { options, optimize, capacity } = job.settings;
    let prover = Prover::new(options).with_optimize(optimize);
    let mut batch = prover.batch(capacity, Budget::least(capacity))?;
    passes::prove_job(&mut batch, job, stretch, &mut std::io::empty())
}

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
    fn new(
        run: &Outcome,
        options: ProofOptions,
        tables: Vec<TableProof>,
        security: Security,
    ) -> Self {
        let (statement, disclosure, cycles) =
            (run.statement.clone(), run.disclosure.clone(), run.cycles);
        let proof = Proof { options, statement: Some(statement.clone()), disclosure, tables };
        let security_bits = security.under(options.preset());
        let Security { conjectured: conjectured_bits, proven: proven_bits } = security;
        Self { statement, proof, cycles, security_bits, conjectured_bits, proven_bits }
    }
}

/// Proves runs with some settings.
pub struct Prover<'a> {
    options: ProofOptions,
    optimize: Optimize,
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
            optimize: Optimize::default(),
            limits: Limits::default(),
            max_memory: None,
            work_dir: WorkDir::default(),
            segment_cycles: u64::MAX,
            rehearses: false,
            backend: None,
            meter: Meter::default(),
        }
    }

    /// Aims for a short time or for a small proof.
    #[must_use]
    pub fn with_optimize(self, optimize: Optimize) -> Self {
        Self { optimize, ..self }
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
        let proved = passes.prove(Box::new(StackCore(recorder, host)))?;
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
        passes.plan(Box::new(StackCore(recorder, host)))
    }

    /// Runs a guest and proves the run.
    #[doc(hidden)]
    pub fn prove_guest(
        &mut self,
        GuestCore(recorder, printer): GuestCore,
    ) -> Result<Proved, ProveError> {
        let mut passes = self.passes()?;
        let recorder = recorder.with_capacity(passes.batch.settings.capacity);
        passes.prove(Box::new(GuestCore(recorder, printer)))
    }

    /// Runs a guest and commits to its segments.
    #[doc(hidden)]
    pub fn plan_guest(
        &mut self,
        GuestCore(recorder, printer): GuestCore,
    ) -> Result<Plan, ProveError> {
        let mut passes = self.passes()?;
        let recorder = recorder.with_capacity(passes.batch.settings.capacity);
        passes.plan(Box::new(GuestCore(recorder, printer)))
    }

    /// Proves that `segments` are a run of `statement`, without checking that they are.
    #[doc(hidden)]
    pub fn prove_traces(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        segments: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        self.prove_unchecked(statement, disclosure, |batch| {
            segments.into_iter().flat_map(|traces| batch.arrange(traces)).collect()
        })
    }

    /// The same for traces that are grouped into tables already, each by increasing component.
    #[doc(hidden)]
    pub fn prove_tables(
        &mut self,
        statement: &Statement,
        disclosure: Disclosure,
        tables: Vec<Vec<ComponentTrace>>,
    ) -> Result<Proof, ProveError> {
        self.prove_unchecked(statement, disclosure, |batch| {
            tables.into_iter().map(|traces| batch.together(traces)).collect()
        })
    }

    fn prove_unchecked(
        &self,
        statement: &Statement,
        disclosure: Disclosure,
        tables: impl FnOnce(&mut Batch) -> Vec<Planned>,
    ) -> Result<Proof, ProveError> {
        let mut batch = self.batch(Capacity::FULL, Budget::least(Capacity::FULL))?;
        let tables = tables(&mut batch);
        let pending = batch.commit_all(tables)?;
        let outcome = Outcome { statement: statement.clone(), disclosure, cycles: 0 };
        let unrated = Security { conjectured: 0, proven: 0 };
        Ok(passes::prove_at_once(&mut batch, &outcome, pending, unrated).proof)
    }

    fn start<'p>(
        &self,
        program: &'p Program,
        inputs: &StackInputs,
        advice: AdviceInputs,
    ) -> Result<(Passes<'_, 'a>, Recorder<'p>), ProveError> {
        let (passes, recorder) =
            (self.passes()?, Recorder::new(program, inputs, advice, self.limits));
        let recorder = recorder.with_capacity(passes.batch.settings.capacity);
        Ok((passes, recorder))
    }

    fn passes(&self) -> Result<Passes<'_, 'a>, ProveError> {
        let (capacity, budget) = budget::divide(self.max_memory)?;
        let batch = self.batch(self.work_dir.prepare(capacity)?, budget)?;
        let &Self { ref work_dir, segment_cycles, rehearses, .. } = self;
        Ok(Passes { batch, work_dir, segment_cycles, rehearses })
    }

    fn batch(&self, capacity: Capacity, budget: Budget) -> Result<Batch<'_, 'a>, ProveError> {
        let backend = self.backend.map_or_else(|| Isa::from_env().map(Backend::Vector), Ok)?;
        let settings = Settings { options: self.options, optimize: self.optimize, capacity };
        Ok(Batch::new(settings, budget, backend, &self.meter))
    }
}

fn timed<T>(what: std::fmt::Arguments, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    log::info!("{what} in {:.1?}", start.elapsed());
    result
}
