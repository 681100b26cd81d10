//! The provers of a single table, behind one interface: commit, then prove.

use std::{fmt, sync::Arc};

use septet_air::{ProofOptions, proof::Challenges, table::Table};
use septet_core::Felt;

use crate::{kernels::IsaError, reference};

/// What proves each table. All give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Winterfell's default components.
    Reference,
}

pub enum Committed {
    Reference(reference::Committed),
}

impl Backend {
    pub(super) fn from_env() -> Result<Self, IsaError> {
        Ok(Self::Reference)
    }

    pub(super) fn commit(
        self,
        table: Arc<Table>,
        columns: Vec<Vec<u64>>,
        options: ProofOptions,
    ) -> Committed {
        match self {
            Self::Reference => {
                Committed::Reference(reference::Committed::new(table, &columns, options))
            }
        }
    }
}

impl Committed {
    pub fn root(&self) -> Vec<u8> {
        match self {
            Self::Reference(table) => table.root().to_vec(),
        }
    }

    /// The coordinates of the bus total, and the proof of table number `index`.
    pub fn prove(self, challenges: &Challenges, index: usize) -> (Vec<Felt>, winterfell::Proof) {
        match self {
            Self::Reference(table) => table.prove(challenges, index),
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference => f.write_str("winterfell's default components"),
        }
    }
}
