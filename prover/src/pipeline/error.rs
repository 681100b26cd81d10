//! Why there is no proof.

use std::{io, path::PathBuf};

use septet_air::{Component, Preset, proof::MAX_HEIGHT};
use septet_processor::{ExecutionError, GuestError};

use crate::kernels::IsaError;

/// Why there is no proof.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The program failed.
    #[error(transparent)]
    Execution(#[from] ExecutionError),
    /// The guest failed.
    #[error(transparent)]
    Guest(#[from] GuestError),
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
    /// The run is so long that its proof would not have the bits of its preset.
    #[error("the run is too long for {preset}: its proof would have {bits} bits")]
    TooLong {
        /// The preset.
        preset: Preset,
        /// What the proof would have.
        bits: u32,
    },
    /// The memory budget is below what the smallest segments take.
    #[error("the memory budget is too small: the least that works is {}M", least.div_ceil(1 << 20))]
    Budget {
        /// That least, in bytes.
        least: u64,
    },
    /// Segments cannot be kept on disk.
    #[error("cannot keep segments in {}: {cause}", folder.display())]
    Storage {
        /// The work folder, or else the one for temporary files.
        folder: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A plan has no segment with this index.
    #[error("the run has no segment {0}")]
    NoSuchSegment(usize),
    /// Bytes are no job of this release.
    #[error("the job is damaged, or another release made it")]
    DamagedJob,
    /// The result at this position proves no segment of the plan.
    #[error("result {0} is damaged, or belongs to another run")]
    ForeignResult(usize),
    /// No result proves the segment with this index.
    #[error("no result proves segment {0}")]
    MissingResult(usize),
}
