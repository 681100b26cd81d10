//! Telling the caller how far the work is.

use std::{fmt, ops::Range, sync::Mutex};

use crate::table::Stage as Step;

/// What the prover is doing. The stages come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Running the program.
    Run,
    /// Filling in the tables and committing to them.
    Commit,
    /// Proving the tables.
    Prove,
}

/// How far the prover is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// An estimate of how much of all the work is done. It rises from 0, where it stays while the
    /// program runs, to 1.
    pub fraction: f64,
    /// The segments that this stage has finished.
    pub segments_done: usize,
    /// The segments of the run: so far, while the program runs.
    pub segments: usize,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Run => "running",
            Self::Commit => "committing",
            Self::Prove => "proving",
        })
    }
}

/// Roughly the share of the time that passes before the challenges are drawn.
const COMMIT_SHARE: f64 = 0.2;

/// Turns progress within a stage into overall progress.
#[derive(Default)]
pub struct Meter<'a>(Option<Mutex<Listener<'a>>>);

struct Listener<'a> {
    report: Box<dyn FnMut(Progress) + Send + 'a>,
    last: Progress,
    /// The part of all the work that the current segment or table takes.
    span: Range<f64>,
}

impl<'a> Meter<'a> {
    pub fn new(report: impl FnMut(Progress) + Send + 'a) -> Self {
        let last = Progress { stage: Stage::Run, fraction: 0.0, segments_done: 0, segments: 0 };
        let listener = Listener { report: Box::new(report), last, span: 0.0..0.0 };
        Self(Some(Mutex::new(listener)))
    }

    /// Reports that a stage has finished `done` of all `segments`, and starts the next.
    pub fn count(&self, stage: Stage, done: usize, segments: usize) {
        if let Some(Ok(mut listener)) = self.0.as_ref().map(Mutex::lock) {
            (listener.last.segments_done, listener.last.segments) = (done, segments);
        }
        self.begin(stage, done as u64..segments.min(done + 1) as u64, segments.max(1) as u64);
    }

    /// Reports the start of a `part` of the `whole` work of a stage.
    pub fn begin(&self, stage: Stage, part: Range<u64>, whole: u64) {
        let (before, share) = match stage {
            Stage::Run => (0.0, 0.0),
            Stage::Commit => (0.0, COMMIT_SHARE),
            Stage::Prove => (COMMIT_SHARE, 1.0 - COMMIT_SHARE),
        };
        let overall = |done: u64| before + share * (done as f64 / whole as f64);
        self.report(0.0, |listener| {
            (listener.last.stage, listener.span) = (stage, overall(part.start)..overall(part.end));
        });
    }

    /// Reports that the current table has come to `step`.
    pub fn reach(&self, step: Step) {
        let done = match step {
            Step::Main | Step::Bus => return,
            Step::Auxiliary => 0.1,
            Step::Constraints => 0.25,
            Step::Composition => 0.7,
            Step::Deep => 0.8,
            Step::Fri | Step::Grinding | Step::Queries => 0.9,
        };
        self.report(done, |_| {});
    }

    fn report(&self, done: f64, update: impl FnOnce(&mut Listener)) {
        if let Some(Ok(mut listener)) = self.0.as_ref().map(Mutex::lock) {
            update(&mut listener);
            // A segment's later tables pass the same steps again.
            let Listener { report, last, span } = &mut *listener;
            last.fraction = last.fraction.max(span.start + (span.end - span.start) * done);
            report(*last);
        }
    }
}
