//! What travels on the bus. Sender and receiver fill in the same struct.
//!
//! A [`Token`] is sent once and received once, so both multiplicities must be bits. A [`Fact`] is
//! true however often it is used, so whoever offers it may choose the multiplicity freely.

use alloc::vec::Vec;
use core::fmt;

use septet_core::Felt;

use super::Cells;

/// The most fields in a message.
pub const MAX_FIELDS: usize = 48;

/// Something that travels on the bus.
pub trait Message: Cells {
    /// What tells it from messages of other kinds.
    const TAG: Tag;
}

/// A message that is sent once and received once.
pub trait Token: Message {}

/// A message that is true however often it is used.
pub trait Fact: Message {}

/// A message with known contents, and how often it is put on the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The kind of message.
    pub tag: Tag,
    /// Positive to put on the bus, negative to take off.
    pub multiplicity: Felt,
    /// Its contents.
    pub fields: Vec<Felt>,
}

impl Entry {
    /// `message`, that many times.
    pub fn new<M: Message<Cell = Felt>>(multiplicity: Felt, message: M) -> Self {
        Self { tag: M::TAG, multiplicity, fields: message.to_cells() }
    }
}

/// A kind of message. `kinds!` declares each, as a constant with the name of its struct.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag {
    id: u8,
    is_fact: bool,
    name: &'static str,
}

impl Tag {
    pub(crate) const fn new<const ID: u8>(name: &'static str, is_fact: bool) -> Self
    where
        Self: Taken<ID>,
    {
        Self { id: ID, is_fact, name }
    }

    /// Its number. Proofs depend on it.
    pub const fn id(self) -> u8 {
        self.id
    }

    /// Whether messages of this kind are [`Fact`]s.
    pub const fn is_fact(self) -> bool {
        self.is_fact
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Two kinds with one number would implement this twice, which does not compile.
pub(crate) trait Taken<const ID: u8> {}

/// Makes structs of cells into messages: `Fact Name = number,` or `Token Name = number,`.
macro_rules! kinds {
    (@is_fact Fact) => { true };
    (@is_fact Token) => { false };
    ($($class:ident $name:ident = $id:literal,)*) => {$(
        const _: () = {
            use $crate::circuit::{Cells, bus};

            impl bus::Taken<$id> for bus::Tag {}

            #[allow(non_upper_case_globals)]
            impl bus::Tag {
                #[doc = concat!("The tag of [`", stringify!($name), "`].")]
                pub const $name: Self =
                    Self::new::<$id>(stringify!($name), bus::kinds!(@is_fact $class));
            }

            impl<T: $crate::circuit::Cell> bus::Message for $name<T> {
                const TAG: bus::Tag = bus::Tag::$name;
            }

            impl<T: $crate::circuit::Cell> bus::$class for $name<T> {}

            assert!($name::<u64>::COUNT <= bus::MAX_FIELDS);
        };
    )*};
}

pub(crate) use kinds;
