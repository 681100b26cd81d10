//! The provers of a single table, behind one interface: commit, then prove.

use std::{
    io::{self, Read, Write},
    sync::Arc,
};

use septet_air::{
    ProofOptions,
    proof::{Challenges, Header},
    table::Table,
};
use septet_core::Felt;

use super::progress::Meter;
#[cfg(feature = "reference")]
use crate::reference;
use crate::{
    kernels::Isa,
    table::{self, Cache, TableProver},
};

/// What proves each table. All give the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Our own prover, on this instruction set.
    Vector(Isa),
    /// Winterfell's default components.
    #[cfg(feature = "reference")]
    Reference,
}

impl Backend {
    /// The instruction set for work beside the tables.
    pub(super) fn isa(self) -> Isa {
        match self {
            Self::Vector(isa) => isa,
            #[cfg(feature = "reference")]
            Self::Reference => Isa::PORTABLE,
        }
    }
}

/// A backend at work. It keeps its memory from one table to the next.
pub enum Engine<'a> {
    Vector(Box<TableProver<'a>>),
    #[cfg(feature = "reference")]
    Reference(ProofOptions),
}

/// A table that an [`Engine`] has committed to.
pub enum Committed {
    Vector(Box<table::Committed>),
    #[cfg(feature = "reference")]
    Reference(Box<reference::Committed>),
}

impl Committed {
    /// Frees what the cache does not pay for, while other tables are worked on.
    pub fn release_unpaid(&mut self) {
        match self {
            Self::Vector(table) => table.release_unpaid(),
            #[cfg(feature = "reference")]
            Self::Reference(_) => {}
        }
    }

    /// Writes what saves [`Engine::commit`] its hashing.
    pub fn write_tree(&self, to: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Vector(table) => table.write_tree(to),
            #[cfg(feature = "reference")]
            Self::Reference(_) => Ok(()),
        }
    }
}

impl<'a> Engine<'a> {
    pub fn new(backend: Backend, options: ProofOptions, meter: &'a Meter) -> Self {
        match backend {
            Backend::Vector(isa) => {
                let prover = TableProver::new(options, isa);
                Self::Vector(Box::new(prover.with_progress(|step| meter.reach(step))))
            }
            #[cfg(feature = "reference")]
            Backend::Reference => Self::Reference(options),
        }
    }

    /// Sets the memory in which the next tables may keep values.
    pub fn set_cache(&mut self, cache: Cache) {
        match self {
            Self::Vector(prover) => prover.set_cache(cache),
            #[cfg(feature = "reference")]
            Self::Reference(_) => {}
        }
    }

    /// Commits to `columns`, which fit `table`, and completes their `header`. `tree` may be empty.
    pub fn commit(
        &mut self,
        table: Arc<Table>,
        header: Header,
        columns: Vec<Vec<u64>>,
        tree: &mut dyn Read,
    ) -> (Header, Committed) {
        match self {
            Self::Vector(prover) => {
                let committed = prover.commit_again(table, header, columns, tree);
                let committed = committed.expect("the traces fit");
                (committed.header().clone(), Committed::Vector(Box::new(committed)))
            }
            #[cfg(feature = "reference")]
            Self::Reference(options) => {
                let committed = reference::Committed::new(table, header, &columns, *options);
                (committed.header().clone(), Committed::Reference(Box::new(committed)))
            }
        }
    }

    /// The coordinates of the bus total, and the proof of table number `index`.
    pub fn prove(
        &mut self,
        committed: Committed,
        challenges: &Challenges,
        index: usize,
        stark: winterfell::ProofOptions,
    ) -> (Vec<Felt>, winterfell::Proof) {
        match (self, committed) {
            (Self::Vector(prover), Committed::Vector(table)) => {
                prover.prove(*table, challenges, index, stark)
            }
            #[cfg(feature = "reference")]
            (_, Committed::Reference(table)) => table.prove(challenges, index, stark),
            #[cfg(feature = "reference")]
            _ => unreachable!("an engine proves only what it has committed to"),
        }
    }
}
