//! A proof: one winterfell proof for each table, tied together by shared challenges.
//!
//! The prover commits to every table's main trace and pins it, which gives the [`Header`]s. Both
//! sides hash those and the statement into the [`Challenges`]. Then each table has a [`Stark`] that
//! proves its [`TableClaim`].
//!
//! A [`Proof`] holds nothing that the verifier can work out, and promises nothing by existing:
//! decoding checks only the framing, and the verifier everything else.

mod challenges;
mod encoding;
mod format1;
mod formats;
mod hashers;
mod protocol;
mod security;
mod table_air;
mod transcript;
mod types;

use alloc::vec::Vec;

pub use challenges::Challenges;
pub use encoding::{DecodeError, MAGIC, Part};
pub use protocol::{Format2, Protocol};
pub use security::{Measure, Security};
use septet_core::Felt;
pub use table_air::{Carry, PinClaim, TableAir, TableClaim};
pub use types::Task;

pub use crate::options::{BLOWUPS, FOLDING, HashFunction, Preset, ProofOptions, UnknownPreset};
use crate::{Statement, components::Component, options, statement::Disclosure};

/// The version of the format that the prover makes.
pub const VERSION: u16 = 2;

/// The most rows in a table.
pub const MAX_HEIGHT: usize = 1 << 26;

/// The most points on which a table is committed to.
const MAX_DOMAIN: usize = 1 << 29;

/// The evidence for a [`Statement`]. It does not hide the advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    #[doc(hidden)]
    pub options: ProofOptions,
    /// Format 1 has none.
    #[doc(hidden)]
    pub statement: Option<Statement>,
    #[doc(hidden)]
    pub disclosure: Disclosure,
    #[doc(hidden)]
    pub tables: Vec<TableProof>,
}

/// The part of a [`Proof`] that covers one table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableProof {
    #[doc(hidden)]
    pub header: Header,
    /// The coordinates of the sum of its messages' fractions.
    #[doc(hidden)]
    pub total: Vec<Felt>,
    #[doc(hidden)]
    pub stark: Stark,
}

/// What is fixed about a table before the challenges are drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// Its components from left to right, which is by increasing id.
    pub instances: Vec<Instance>,
    /// The degree to which their constraints are lowered.
    pub degree: usize,
    /// The number of rows, a power of two.
    pub height: usize,
    /// How many times more points its columns are committed on.
    pub blowup: usize,
    /// The commitment to its main trace.
    pub root: Vec<u8>,
    /// The coordinates of the value in which each sample of its [pin](crate::table::pin) ends.
    pub pin: Vec<Felt>,
}

/// A component in one table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// Which one.
    pub component: Component,
    /// The values that its carried columns end with. Its next instance starts with them.
    pub carried: Vec<Felt>,
}

/// What a winterfell proof holds beyond its header and main commitment. Elements and digests stay
/// bytes, in winterfell's encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stark {
    /// To the auxiliary columns, the composition columns, each FRI layer and the remainder.
    pub commitments: Vec<u8>,
    /// The main and auxiliary columns at the out-of-domain point, then one row further.
    pub trace_frame: Vec<u8>,
    /// The same for the composition columns.
    pub composition_frame: Vec<u8>,
    /// Of the main, auxiliary and composition columns, then of each FRI layer.
    pub openings: Vec<Opening>,
    /// The coefficients of the polynomial that FRI ends with.
    pub remainder: Vec<u8>,
    /// The proof of work that selects the queries.
    pub nonce: u64,
}

/// The queried rows of one Merkle tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    /// The rows, one after another.
    pub rows: Vec<u8>,
    /// The node lists of winterfell's batch proof, joined. The queries determine their lengths.
    pub nodes: Vec<u8>,
}

impl Proof {
    /// The options with which it was made.
    pub fn options(&self) -> ProofOptions {
        self.options.without_wider_field()
    }

    /// The version of its format: 2, or 1 for a proof of the first release.
    pub fn format(&self) -> u16 {
        if self.statement.is_some() { VERSION } else { format1::VERSION }
    }

    /// What it claims to show, unless it is of format 1. Its sender chose this, and nothing has
    /// checked it yet.
    pub fn statement(&self) -> Option<&Statement> {
        self.statement.as_ref()
    }

    /// Its tables, in order.
    #[doc(hidden)]
    pub fn tables(&self) -> &[TableProof] {
        &self.tables
    }
}

impl Header {
    /// The components that share the table.
    pub fn components(&self) -> Vec<Component> {
        self.instances.iter().map(|instance| instance.component).collect()
    }
}

impl TableProof {
    /// The components that share the table.
    pub fn components(&self) -> Vec<Component> {
        self.header.components()
    }

    /// The number of its rows.
    pub fn height(&self) -> usize {
        self.header.height
    }
}
