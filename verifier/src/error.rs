//! Why a proof is refused.

use alloc::string::{String, ToString};

use septet_air::Mismatch;

/// Why a proof does not show a statement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The proof itself says that it is about something else.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// No table holds the core.
    #[error("the proof covers no run")]
    NoCore,
    /// The proof of one table fails.
    #[error("{fault} (table {index})")]
    Table {
        /// The position of the table in the proof, from 0.
        index: usize,
        /// What is wrong with it.
        fault: TableFault,
    },
    /// Each table is valid, but together they are no run of the statement.
    #[error("the proof's tables do not add up to a run of this program")]
    Unbalanced,
    /// The proof passes every check, but is too easy to forge.
    #[error(
        "the proof has {bits} bits of {}security, and {floor} are required",
        if *proven { "proven " } else { "" }
    )]
    #[non_exhaustive]
    TooWeak {
        /// What it has. Only a floor of at most this many accepts it.
        bits: u32,
        /// What was asked for.
        floor: u32,
        /// Whether only proven bits were counted.
        proven: bool,
    },
}

/// What is wrong with the proof of one table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableFault {
    /// Its components are repeated, out of order, missing, of the other core or too wide together, or its degree is
    /// not one to which they can be lowered.
    #[error("the proof is damaged: its components cannot form a table")]
    Layout,
    /// Its components cannot have this many rows.
    #[error("the proof is damaged: its components cannot have {0} rows")]
    Height(usize),
    /// A table of its height cannot have this blowup under the proof's preset.
    #[error("the proof is damaged: its table cannot have a blowup of {0}")]
    Blowup(usize),
    /// The named part is longer or shorter than the layout and the options dictate.
    #[error("the proof is damaged: wrong size of {0}")]
    Size(&'static str),
    /// A value or digest is not canonical, or the rows of an opening are not whole.
    #[error("the proof is damaged: {0}")]
    Encoding(String),
    /// The constraints do not hold at the out-of-domain point. Since that point depends on the
    /// statement, an honest proof of another statement fails here.
    #[error("the proof is for another program, kernel, inputs or outputs, or it is damaged")]
    Constraints,
    /// The nonce is no proof of work.
    #[error("the proof is invalid: its proof of work fails")]
    Work,
    /// The queried rows and their Merkle nodes are not exactly those that were committed to.
    #[error("the proof is invalid: queried rows do not match their commitment")]
    Opening,
    /// The FRI remainder is not the one that was committed to before the queries.
    #[error("the proof is invalid: the FRI remainder does not match its commitment")]
    Remainder,
    /// The low-degree test fails.
    #[error("the proof is invalid: {0}")]
    LowDegree(String),
}

impl TableFault {
    pub(crate) fn at(self, index: usize) -> VerifyError {
        VerifyError::Table { index, fault: self }
    }
}

pub(crate) fn encoding_fault(error: impl ToString) -> TableFault {
    TableFault::Encoding(error.to_string())
}
