//! Proving a run of any length with one segment in memory.
//!
//! The challenges depend on every segment's commitments. So the run is recorded to disk, a first
//! pass keeps only those commitments, and a second rebuilds and proves one segment at a time.

use septet_air::proof::{Challenges, Header, Part, Security};
use septet_processor::{
    Host,
    trace::{Recorder, Segment},
};

use super::{
    Plan, ProveError, Proved, Prover, Stage,
    batch::Batch,
    job::{Job, JobResult, seal, unseal},
    store::{Spool, WorkDir},
    timed,
};

/// Proves a [job](Plan::job) from its bytes alone. The result is for [`Plan::join`].
pub fn prove_segment(job: &[u8]) -> Result<Vec<u8>, ProveError> {
    let (job, segment) = Job::from_bytes(job)?;
    prove_job(&mut Prover::new(job.options).batch(job.capacity)?, job, segment)
}

fn prove_job(batch: &mut Batch, job: Job, segment: Segment) -> Result<Vec<u8>, ProveError> {
    let tables = batch.prove_segment(segment, &job)?;
    let Job { challenges, first_table, .. } = job;
    Ok(JobResult { challenges, first_table, tables }.to_bytes())
}

pub struct Passes<'a, 'm> {
    pub batch: Batch<'a, 'm>,
    pub work_dir: &'a WorkDir,
    pub segment_cycles: u64,
    pub rehearses: bool,
}

impl Passes<'_, '_> {
    pub fn prove(
        &mut self,
        mut recorder: Recorder,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Proved, ProveError> {
        let first = self.record(&mut recorder, host, 0)?;
        let (proved, segments) = match first {
            Some(only) if recorder.is_finished() && self.work_dir.0.is_none() => {
                (self.prove_in_one_pass(recorder, only)?, 1)
            }
            first => {
                let plan = self.plan_from(first, recorder, host)?;
                let results = (0..plan.segments()).map(|index| self.result(&plan, index));
                (plan.join(results.collect::<Result<Vec<_>, _>>()?)?, plan.segments())
            }
        };
        self.batch.meter.count(Stage::Prove, segments, segments);
        Ok(proved)
    }

    pub fn plan(
        &mut self,
        mut recorder: Recorder,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Plan, ProveError> {
        let first = self.record(&mut recorder, host, 0)?;
        self.plan_from(first, recorder, host)
    }

    fn record(
        &self,
        recorder: &mut Recorder,
        host: &mut (impl Host + ?Sized),
        index: usize,
    ) -> Result<Option<Segment>, ProveError> {
        self.batch.meter.count(Stage::Run, index, index);
        Ok(timed(format_args!("recorded"), || recorder.next_segment(self.segment_cycles, host))?)
    }

    /// A single segment needs no disk, and its commitments are kept instead of made twice.
    fn prove_in_one_pass(
        &mut self,
        recorder: Recorder,
        segment: Segment,
    ) -> Result<Proved, ProveError> {
        let (cycles, (statement, disclosure)) = (recorder.cycles(), recorder.outcome());
        drop(recorder);
        self.batch.meter.count(Stage::Commit, 0, 1);
        self.batch.add_segment(self.batch.fill(segment))?;
        let proof = self.batch.prove(&statement, disclosure);
        let headers = proof.tables.iter().map(|table| &table.header);
        let security = self.batch.security(&statement, &proof.disclosure, headers);
        self.check(security)?;
        Ok(Proved::new(statement, proof, cycles, security))
    }

    fn plan_from(
        &mut self,
        mut next: Option<Segment>,
        mut recorder: Recorder,
        host: &mut (impl Host + ?Sized),
    ) -> Result<Plan, ProveError> {
        // 1. Run to the end first: a program that fails should do so before any proving.
        if self.rehearses {
            recorder.rehearse()?;
        }
        let mut spool = Spool::new(self.work_dir)?;
        while let Some(segment) = next {
            spool.push(&segment.to_bytes())?;
            drop(segment);
            next = self.record(&mut recorder, host, spool.len())?;
        }
        let (cycles, (statement, disclosure)) = (recorder.cycles(), recorder.outcome());
        drop(recorder);

        // 2. Commit to every segment. The first foretells whether the run is too long for the
        //    quadratic field, and the last settles it.
        let (mut headers, mut starts) = (Vec::new(), vec![0]);
        let security = loop {
            let index = starts.len() - 1;
            self.batch.meter.count(Stage::Commit, index, spool.len());
            headers.extend(self.headers(index, spool.read(index)?)?);
            starts.push(headers.len());
            let is_last = index + 1 == spool.len();
            if index > 0 && !is_last {
                continue;
            }
            let expected = (0..spool.len() - index).flat_map(|_| &headers);
            let security = self.batch.security(&statement, &disclosure, expected);
            if self.check(security).is_err() && self.batch.options.extension_degree() == 2 {
                self.batch.widen_field();
                (headers, starts) = (Vec::new(), vec![0]);
            } else if is_last {
                break self.check(security).map(|()| security)?;
            }
        };

        // 3. Draw the challenges.
        let Batch { options, capacity, .. } = self.batch;
        Ok(Plan {
            challenges: Challenges::of(options, &statement, &disclosure, headers.iter()),
            security,
            options,
            capacity,
            statement,
            disclosure,
            cycles,
            spool,
            headers,
            starts,
        })
    }

    /// Refuses a proof that falls short of its preset.
    fn check(&self, security: Security) -> Result<(), ProveError> {
        let preset = self.batch.options.preset();
        let bits = security.under(preset);
        if bits < preset.bits() { Err(ProveError::TooLong { preset, bits }) } else { Ok(()) }
    }

    /// The commitments of a segment: from the work folder, if it has those of these very bytes.
    fn headers(&mut self, index: usize, segment: Vec<u8>) -> Result<Vec<Header>, ProveError> {
        let name = format!("segment-{index}.commitment");
        let (options, height) =
            (self.batch.options.id(), self.batch.capacity.height().to_le_bytes());
        let label = [blake3::hash(&segment).as_bytes(), &options[..], &height].concat();
        let kept = || Part::read(&mut unseal(&label, &self.work_dir.find(&name)?)?).ok();
        if let Some(headers) = kept() {
            return Ok(headers);
        }
        let decoded = Segment::from_bytes(&segment).ok_or(ProveError::DamagedJob)?;
        drop(segment);
        let headers = self.batch.headers_of(decoded)?;
        self.work_dir.keep(&name, &seal(&label, |bytes| headers.write(bytes)))?;
        Ok(headers)
    }

    /// The result of a segment's job: from the work folder, if it has one that the plan accepts.
    fn result(&mut self, plan: &Plan, index: usize) -> Result<Vec<u8>, ProveError> {
        self.batch.meter.count(Stage::Prove, index, plan.segments());
        let name = format!("segment-{index}.result");
        let fits = |kept: &Vec<u8>| plan.accept(kept).is_some_and(|(proved, _)| proved == index);
        if let Some(kept) = self.work_dir.find(&name).filter(fits) {
            log::info!("reused segment {index}");
            return Ok(kept);
        }
        let (job, segment) = Job::from_bytes(&plan.job(index)?)?;
        let result = prove_job(&mut self.batch, job, segment)?;
        self.work_dir.keep(&name, &result)?;
        Ok(result)
    }
}
