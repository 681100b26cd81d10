//! The parts of the machine. Each module declares a `Row` and a function `constrain`.

use crate::circuit::{Builder, Circuit};

macro_rules! components {
    ($($(#[$doc:meta])* $variant:ident = $id:literal in $module:ident,)*) => {
        /// A part of the machine. Proofs name it by its number, so its rules never change: an
        /// improved component gets a new number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Component {
            $($(#[$doc])* $variant = $id,)*
        }

        impl Component {
            /// Every component.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// What the names of its columns and rules start with.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($module),)*
                }
            }

            /// The number of its columns.
            pub const fn width(self) -> usize {
                match self {
                    $(Self::$variant => <$module::Row<u64> as crate::circuit::Cells>::COUNT,)*
                }
            }

            /// Adds its columns and rules.
            pub fn constrain(self, air: &Builder) {
                match self {
                    $(Self::$variant => $module::constrain(&air.scope(self.name())),)*
                }
            }
        }
    };
}

pub mod code;
pub mod cpu;

components! {
    /// System registers, decoder and stack.
    Cpu = 1 in cpu,
    /// The blocks of the program, each hashed once.
    Code = 2 in code,
}

impl Component {
    /// The number by which proofs name it.
    pub const fn id(self) -> u8 {
        self as u8
    }

    /// The component with this number.
    pub fn from_id(id: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|component| component.id() == id)
    }

    /// Its columns and rules alone.
    pub fn circuit(self) -> Circuit {
        Circuit::record(|air| self.constrain(air))
    }
}
