//! Proving a run of any length with one segment in memory.
//!
//! The challenges depend on every segment's commitments. So the run is recorded to disk, a first
//! pass keeps only those commitments, and a second rebuilds and proves one segment at a time.

use std::io;

use septet_air::proof::{Challenges, Header, Part, Security};

use super::{
    Plan, ProveError, Proved, Stage,
    batch::{Batch, Pending},
    core::{Core, Outcome, Stretch},
    job::{Job, JobResult, seal, unseal},
    store::{Spool, Trees, WorkDir},
    timed,
};

/// Proves the segment of a job. The result is for [`Plan::join`].
pub fn prove_job(
    batch: &mut Batch,
    job: Job,
    stretch: Stretch,
    trees: &mut dyn io::Read,
) -> Result<Vec<u8>, ProveError> {
    let tables = batch.prove_segment(stretch, &job, trees)?;
    Ok(JobResult { challenges: job.challenges, first_table: job.first_table, tables }.to_bytes())
}

pub struct Passes<'a, 'm> {
    pub batch: Batch<'a, 'm>,
    pub work_dir: &'a WorkDir,
    pub segment_cycles: u64,
    pub rehearses: bool,
}

/// What the first pass leaves for a second pass in the same process.
struct Savings {
    trees: Trees,
    /// The tables of the first segment, which is committed to last.
    first: Option<Vec<Pending>>,
}

impl Passes<'_, '_> {
    pub fn prove(&mut self, mut core: Box<dyn Core + '_>) -> Result<Proved, ProveError> {
        let (proved, segments) = match self.record(&mut *core, 0)? {
            Some(only) if core.is_finished() && self.work_dir.0.is_none() => {
                (self.prove_in_one_pass(core.outcome(), only)?, 1)
            }
            first => {
                let trees = Trees::new(self.work_dir, self.batch.budget.bytes_on_disk());
                let mut savings = Savings { trees, first: None };
                let plan = self.plan_from(first, core, Some(&mut savings))?;
                let results = (0..plan.segments()).map(|at| self.result(&plan, at, &mut savings));
                (plan.join(results.collect::<Result<Vec<_>, _>>()?)?, plan.segments())
            }
        };
        self.batch.meter.count(Stage::Prove, segments, segments);
        Ok(proved)
    }

    pub fn plan(&mut self, mut core: Box<dyn Core + '_>) -> Result<Plan, ProveError> {
        let first = self.record(&mut *core, 0)?;
        self.plan_from(first, core, None)
    }

    fn record(&self, core: &mut dyn Core, index: usize) -> Result<Option<Stretch>, ProveError> {
        self.batch.meter.count(Stage::Run, index, index);
        timed(format_args!("recorded"), || core.record(self.segment_cycles))
    }

    /// A single segment needs no disk, and its commitments are kept instead of made twice.
    fn prove_in_one_pass(&mut self, outcome: Outcome, only: Stretch) -> Result<Proved, ProveError> {
        self.batch.meter.count(Stage::Commit, 0, 1);
        let tables = self.batch.tables_of(only);
        let pending = self.batch.commit_all(tables)?;
        let headers = pending.iter().map(|table| &table.header);
        let security = self.batch.security(&outcome.statement, &outcome.disclosure, headers);
        self.check(security)?;
        Ok(prove_at_once(&mut self.batch, &outcome, pending, security))
    }

    fn plan_from(
        &mut self,
        mut next: Option<Stretch>,
        mut core: Box<dyn Core + '_>,
        mut savings: Option<&mut Savings>,
    ) -> Result<Plan, ProveError> {
        // 1. Run to the end first: a program that fails should do so before any proving.
        if self.rehearses {
            core.rehearse()?;
        }
        let mut spool = Spool::new(self.work_dir)?;
        while let Some(stretch) = next {
            spool.push(&stretch.to_bytes())?;
            drop(stretch);
            next = self.record(&mut *core, spool.len())?;
        }
        let outcome = core.outcome();
        let Outcome { statement, disclosure, .. } = &outcome;

        // 2. Commit to every segment. One foretells whether the run is too long for the quadratic
        //    field, and the last settles it.
        let mut segments: Vec<Vec<Header>> = Vec::new();
        let security = loop {
            let (done, count) = (segments.len(), spool.len());
            self.batch.meter.count(Stage::Commit, done, count);
            let index = (done + 1) % count;
            segments.push(self.headers(index, spool.read(index)?, savings.as_deref_mut())?);
            let is_last = done + 1 == count;
            if done > 0 && !is_last {
                continue;
            }
            let expected = (done..count).flat_map(|_| segments.iter().flatten());
            let security = self.batch.security(statement, disclosure, expected);
            if self.check(security).is_err() && self.batch.settings.options.extension_degree() == 2
            {
                self.batch.widen_field();
                segments.clear();
                savings.iter_mut().for_each(|savings| savings.first = None);
            } else if is_last {
                break self.check(security).map(|()| security)?;
            }
        };
        segments.rotate_right(1);

        // 3. Draw the challenges.
        let mut starts = vec![0];
        segments.iter().for_each(|tables| starts.push(starts[starts.len() - 1] + tables.len()));
        let (headers, settings) = (segments.concat(), self.batch.settings);
        let challenges = Challenges::of(settings.options, statement, disclosure, headers.iter());
        Ok(Plan { settings, outcome, security, challenges, spool, headers, starts })
    }

    /// Refuses a proof that falls short of its preset.
    fn check(&self, security: Security) -> Result<(), ProveError> {
        let preset = self.batch.settings.options.preset();
        let bits = security.under(preset);
        if bits < preset.bits() { Err(ProveError::TooLong { preset, bits }) } else { Ok(()) }
    }

    /// The commitments of a segment: from the work folder, if it has those of these very bytes.
    fn headers(
        &mut self,
        index: usize,
        segment: Vec<u8>,
        mut savings: Option<&mut Savings>,
    ) -> Result<Vec<Header>, ProveError> {
        let name = self.commitment_file(index);
        let label =
            [blake3::hash(&segment).as_bytes(), &self.batch.settings.to_bytes()[..]].concat();
        let kept = || Part::read(&mut unseal(&label, &self.work_dir.find(&name)?)?).ok();
        savings.iter_mut().for_each(|savings| savings.trees.forget(index));
        if let Some(headers) = kept() {
            return Ok(headers);
        }
        let stretch = Stretch::from_bytes(&segment).ok_or(ProveError::DamagedJob)?;
        drop(segment);
        let (tables, mut headers) = (self.batch.tables_of(stretch), Vec::new());
        if let (0, Some(savings)) = (index, &mut savings) {
            let pending = savings.first.insert(self.batch.commit_all(tables)?);
            headers.extend(pending.iter().map(|table| table.header.clone()));
        } else {
            for table in tables {
                let table = self.batch.commit_only(table)?;
                if let Some(savings) = &mut savings {
                    savings.trees.append(index, |file| table.write_tree(file));
                }
                headers.push(table.header);
            }
        }
        self.work_dir.keep(&name, &seal(&label, |bytes| headers.write(bytes)))?;
        Ok(headers)
    }

    /// The result of a segment's job: from the work folder, if it has one that the plan accepts.
    fn result(
        &mut self,
        plan: &Plan,
        index: usize,
        savings: &mut Savings,
    ) -> Result<Vec<u8>, ProveError> {
        self.batch.meter.count(Stage::Prove, index, plan.segments());
        let (name, pending) = (format!("segment-{index}.result"), savings.first.take());
        let fits = |kept: &Vec<u8>| plan.accept(kept).is_some_and(|(proved, _)| proved == index);
        if let Some(kept) = self.work_dir.find(&name).filter(fits) {
            log::info!("reused segment {index}");
            return Ok(kept);
        }
        let job = plan.order(index);
        let result = if let Some(pending) = pending {
            let tables = self.batch.prove_kept(pending, &job, false);
            JobResult { challenges: job.challenges, first_table: job.first_table, tables }
                .to_bytes()
        } else {
            let stretch = Stretch::from_bytes(&plan.spool.read(index)?);
            let stretch = stretch.ok_or(ProveError::DamagedJob)?;
            prove_job(&mut self.batch, job, stretch, &mut savings.trees.of(index))?
        };
        if !fits(&result) {
            // Another build of this release has committed to the segment. A new try will not.
            self.work_dir.remove(&self.commitment_file(index));
            return Err(ProveError::ForeignResult(index));
        }
        self.work_dir.keep(&name, &result)?;
        Ok(result)
    }

    /// A resumed run tries the quadratic field again, which must not replace its cubic commitments.
    fn commitment_file(&self, index: usize) -> String {
        let is_cubic = self.batch.settings.options.extension_degree() == 3;
        format!("segment-{index}{}.commitment", if is_cubic { ".cubic" } else { "" })
    }
}

/// Draws the challenges, and proves tables that are the whole proof.
pub fn prove_at_once(
    batch: &mut Batch,
    outcome: &Outcome,
    pending: Vec<Pending>,
    security: Security,
) -> Proved {
    let (settings, headers) = (batch.settings, pending.iter().map(|table| &table.header));
    let Outcome { statement, disclosure, .. } = outcome;
    let challenges = Challenges::of(settings.options, statement, disclosure, headers);
    let job = Job { settings, challenges, first_table: 0, tables: pending.len() as u64 };
    Proved::new(outcome, settings.options, batch.prove_kept(pending, &job, true), security)
}
