//! All that the pipeline asks of a core: to record a run, cut it, and fill in each stretch.
//!
//! The verifier's side is the [`Statement`], which gives the first carried values and the messages
//! that close the bus.

use septet_air::{Statement, statement::Disclosure};
use septet_processor::{
    Host,
    riscv::{self, Printer},
    trace::{ComponentTrace, Recorder, Segment},
};

use super::{Backend, ProveError};
use crate::kernels::rpo_rounds;

/// A run that is being written down.
pub trait Core {
    /// The next stretch, of at most `cycles` cycles, or `None` after the last.
    fn record(&mut self, cycles: u64) -> Result<Option<Stretch>, ProveError>;

    /// Whether the last stretch has been taken.
    fn is_finished(&self) -> bool;

    /// Fails if the rest of the run will, without recording it.
    fn rehearse(&self) -> Result<(), ProveError>;

    /// What the finished run shows.
    fn outcome(self: Box<Self>) -> Outcome;
}

/// The end of a run.
#[derive(Debug)]
pub struct Outcome {
    pub statement: Statement,
    pub disclosure: Disclosure,
    pub cycles: u64,
}

/// A segment of either core: plain data, which needs neither the program nor its input.
#[allow(clippy::large_enum_variant, reason = "there is one at a time")]
pub enum Stretch {
    Stack(Segment),
    Guest(riscv::Segment),
}

impl Stretch {
    /// A last byte names the core.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut bytes, core) = match self {
            Self::Stack(segment) => (segment.to_bytes(), 0),
            Self::Guest(segment) => (segment.to_bytes(), 1),
        };
        bytes.push(core);
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match bytes.split_last()? {
            (0, bytes) => Segment::from_bytes(bytes).map(Self::Stack),
            (1, bytes) => riscv::Segment::from_bytes(bytes).map(Self::Guest),
            _ => None,
        }
    }

    /// The trace of each component that it uses.
    pub fn fill(self, backend: Backend) -> Vec<ComponentTrace> {
        let rounds = |inputs: [&[u64]; 12]| rpo_rounds(backend.isa(), inputs);
        match self {
            Self::Stack(segment) => segment.traces_with(rounds),
            Self::Guest(segment) => segment.traces(),
        }
    }
}

/// The core that runs Miden assembly, with the host that answers its events.
pub struct StackCore<'a, H: ?Sized>(pub Recorder<'a>, pub &'a mut H);

impl<H: Host + ?Sized> Core for StackCore<'_, H> {
    fn record(&mut self, cycles: u64) -> Result<Option<Stretch>, ProveError> {
        Ok(self.0.next_segment(cycles, self.1)?.map(Stretch::Stack))
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    fn rehearse(&self) -> Result<(), ProveError> {
        Ok(self.0.rehearse()?)
    }

    fn outcome(self: Box<Self>) -> Outcome {
        let (statement, disclosure) = self.0.outcome();
        Outcome { statement, disclosure, cycles: self.0.cycles() }
    }
}

/// The RISC-V core, with what takes the text that its guest prints.
pub struct GuestCore<'a>(pub riscv::Recorder<'a>, pub Box<Printer<'a>>);

impl Core for GuestCore<'_> {
    fn record(&mut self, cycles: u64) -> Result<Option<Stretch>, ProveError> {
        Ok(self.0.next_segment(cycles, &mut self.1)?.map(Stretch::Guest))
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    fn rehearse(&self) -> Result<(), ProveError> {
        Ok(self.0.rehearse()?)
    }

    fn outcome(self: Box<Self>) -> Outcome {
        let (statement, cycles) = (self.0.statement(), self.0.cycles());
        Outcome { statement, disclosure: Disclosure::default(), cycles }
    }
}
