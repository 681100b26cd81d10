//! A run whose segments are committed to, and can now be proved anywhere and in any order.

use septet_air::{
    Statement, TableProof,
    proof::{Challenges, Header, Security},
};

use super::{
    ProveError, Proved,
    core::Outcome,
    job::{Job, JobResult, Settings},
    store::Spool,
};

/// A run, cut into segments that can be proved apart.
///
/// Hand each [`job`](Self::job) to [`prove_segment`](crate::prove_segment), on any machine with
/// the same release, and [`join`](Self::join) the results.
#[derive(Debug)]
pub struct Plan {
    pub(super) settings: Settings,
    pub(super) outcome: Outcome,
    pub(super) security: Security,
    pub(super) challenges: Challenges,
    pub(super) spool: Spool,
    /// The tables of all segments.
    pub(super) headers: Vec<Header>,
    /// The position among those at which each segment starts, and then their number.
    pub(super) starts: Vec<usize>,
}

impl Plan {
    /// What the joined proof will show.
    pub fn statement(&self) -> &Statement {
        &self.outcome.statement
    }

    /// The number of segments.
    pub fn segments(&self) -> usize {
        self.spool.len()
    }

    /// All that proving segment `index` takes. It holds the advice that the segment read.
    pub fn job(&self, index: usize) -> Result<Vec<u8>, ProveError> {
        if index >= self.segments() {
            return Err(ProveError::NoSuchSegment(index));
        }
        Ok(self.order(index).to_bytes(&self.spool.read(index)?))
    }

    /// The job without its segment.
    pub(super) fn order(&self, index: usize) -> Job {
        let (first_table, tables) = (self.starts[index] as u64, self.headers.len() as u64);
        Job { settings: self.settings, challenges: self.challenges.clone(), first_table, tables }
    }

    /// The proof, from a result for each segment in any order.
    ///
    /// This notices damage and mix-ups. Verify the proof if the workers may lie.
    pub fn join(
        &self,
        results: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Proved, ProveError> {
        let mut segments: Vec<Option<Vec<TableProof>>> = vec![None; self.segments()];
        for (position, result) in results.into_iter().enumerate() {
            let (index, tables) =
                self.accept(result.as_ref()).ok_or(ProveError::ForeignResult(position))?;
            segments[index] = Some(tables);
        }
        let mut tables = Vec::with_capacity(self.headers.len());
        for (index, segment) in segments.into_iter().enumerate() {
            tables.extend(segment.ok_or(ProveError::MissingResult(index))?);
        }
        Ok(Proved::new(&self.outcome, self.settings.options, tables, self.security))
    }

    /// The segment that `result` proves and its tables, if it is whole and of this run.
    pub(super) fn accept(&self, result: &[u8]) -> Option<(usize, Vec<TableProof>)> {
        let JobResult { challenges, first_table, tables } = JobResult::from_bytes(result)?;
        let index = self.starts.binary_search(&first_table.try_into().ok()?).ok()?;
        let expected = &self.headers[self.starts[index]..*self.starts.get(index + 1)?];
        let fits = challenges == self.challenges && tables.iter().map(|t| &t.header).eq(expected);
        fits.then_some((index, tables))
    }
}
