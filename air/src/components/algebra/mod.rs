//! Arithmetic in prime fields, in their complex extensions and on curves, for both cores.
//!
//! A row of a core's own component ([`call`], or [`rv::algebra`](super::rv::algebra)) holds the
//! [`operands`] in 32-bit words. It states up to four congruences, each of which a row of
//! [`equation`] checks, and looks up in [`number`] that each operand is reduced. All of these come
//! in two widths, so that a field of 256 bits does not pay for 384.

pub mod call;
pub mod equation;
pub mod formulas;
pub mod number;
pub mod operands;

use crate::circuit::{Cell, Cells};

/// The words of a number in a message. Narrower ones end in zeros.
pub const MAX_WORDS: usize = 12;

/// Some cells, and then zeros.
pub fn padded<T: Cell, const N: usize>(cells: &[T]) -> [T; N] {
    Cells::from_cells(cells.iter().copied())
}

/// Makes a component of each width from a module's `Row` and `constrain`.
macro_rules! widths {
    () => {
        $crate::components::algebra::widths!(bits256, 8);
        $crate::components::algebra::widths!(bits384, 12);
    };
    ($name:ident, $words:literal) => {
        #[doc = concat!("For numbers of ", $words, " words.")]
        pub mod $name {
            /// Its row.
            pub type Row<T> = super::Row<T, $words>;

            pub(in crate::components) fn constrain(air: &$crate::circuit::Builder) {
                super::constrain::<$words>(air);
            }
        }
    };
}

pub(super) use widths;
