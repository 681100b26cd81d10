//! Telling the caller how far the work is.

use std::fmt;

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
const COMMIT_SHARE: f64 = 0.25;

/// Turns progress within a stage into overall progress.
#[derive(Default)]
pub struct Meter<'a>(Option<Box<dyn FnMut(Progress) + 'a>>);

impl<'a> Meter<'a> {
    pub fn new(report: impl FnMut(Progress) + 'a) -> Self {
        Self(Some(Box::new(report)))
    }

    pub fn report(&mut self, stage: Stage, done: f64) {
        let fraction = match stage {
            Stage::Run => 0.0,
            Stage::Commit => COMMIT_SHARE * done,
            Stage::Prove => COMMIT_SHARE + (1.0 - COMMIT_SHARE) * done,
        };
        if let Some(report) = &mut self.0 {
            report(Progress { stage, fraction });
        }
    }
}
