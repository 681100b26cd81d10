//! Telling the caller and the log how far a table has come.

use std::time::Instant;

/// A step in proving a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Committing to the main trace.
    Main,
    /// Computing the auxiliary columns.
    Bus,
    /// Committing to them.
    Auxiliary,
    /// Evaluating the constraints.
    Constraints,
    /// Committing to the composition polynomial.
    Composition,
    /// Evaluating out of the domain, and building the DEEP polynomial.
    Deep,
    /// Committing to the FRI layers.
    Fri,
    /// Finding the proof of work.
    Grinding,
    /// Answering the queries.
    Queries,
}

impl Stage {
    /// Every stage, in order.
    pub const ALL: &'static [Self] = &[
        Self::Main,
        Self::Bus,
        Self::Auxiliary,
        Self::Constraints,
        Self::Composition,
        Self::Deep,
        Self::Fri,
        Self::Grinding,
        Self::Queries,
    ];

    /// A few words for a log or a progress bar.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Main => "main commitment",
            Self::Bus => "auxiliary columns",
            Self::Auxiliary => "auxiliary commitment",
            Self::Constraints => "constraints",
            Self::Composition => "composition commitment",
            Self::Deep => "DEEP polynomial",
            Self::Fri => "FRI layers",
            Self::Grinding => "grinding",
            Self::Queries => "queries",
        }
    }
}

#[derive(Default)]
pub(super) struct Reporter<'a>(Option<Box<dyn Fn(Stage) + Send + Sync + 'a>>);

impl<'a> Reporter<'a> {
    pub fn calling(progress: impl Fn(Stage) + Send + Sync + 'a) -> Self {
        Self(Some(Box::new(progress)))
    }

    pub fn begin(&self, stage: Stage) -> Running {
        if let Some(progress) = &self.0 {
            progress(stage);
        }
        Running { stage, start: log::log_enabled!(log::Level::Info).then(Instant::now) }
    }

    pub fn during<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let _stage = self.begin(stage);
        work()
    }
}

/// Logs the time of a stage when it is dropped.
pub(super) struct Running {
    stage: Stage,
    start: Option<Instant>,
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(start) = self.start {
            log::info!("{}: {:.1?}", self.stage.name(), start.elapsed());
        }
    }
}
