//! Structs that are a list of cells with names: rows and messages.

use alloc::{format, string::String, vec::Vec};

use septet_core::Felt;

use super::Expr;

/// A fixed number of cells in a fixed order. [`cells!`](crate::cells) implements it for a struct.
pub trait Cells: Copy {
    /// An `Expr` in constraints, a canonical `u64` in a trace, a `Felt` in the verifier.
    type Cell: Cell;

    /// The number of cells.
    const COUNT: usize;

    /// Builds the value from its cells in order.
    fn read(next: &mut impl FnMut() -> Self::Cell) -> Self;

    /// Hands over the cells in order.
    fn write(self, put: &mut impl FnMut(Self::Cell));

    /// Appends the name of each cell of a value called `path`.
    fn name_cells(path: &str, names: &mut Vec<String>);

    /// The value with these cells. Missing ones are zero.
    fn from_cells(cells: impl IntoIterator<Item = Self::Cell>) -> Self {
        let mut cells = cells.into_iter();
        Self::read(&mut || cells.next().unwrap_or_default())
    }

    /// The value whose cells are all zero.
    fn zeroed() -> Self {
        Self::from_cells([])
    }

    /// The cells in order.
    fn to_cells(self) -> Vec<Self::Cell> {
        let mut cells = Vec::with_capacity(Self::COUNT);
        self.write(&mut |cell| cells.push(cell));
        cells
    }
}

/// What a single cell can hold. The default is zero.
pub trait Cell: Cells<Cell = Self> + Default {}

macro_rules! single_cells {
    ($($cell:ty),*) => {$(
        impl Cell for $cell {}

        impl Cells for $cell {
            type Cell = Self;
            const COUNT: usize = 1;

            #[inline]
            fn read(next: &mut impl FnMut() -> Self) -> Self {
                next()
            }

            #[inline]
            fn write(self, put: &mut impl FnMut(Self)) {
                put(self);
            }

            fn name_cells(path: &str, names: &mut Vec<String>) {
                names.push(path.into());
            }
        }
    )*};
}

single_cells!(u64, Felt, Expr<'_>);

impl<C: Cells, const N: usize> Cells for [C; N] {
    type Cell = C::Cell;
    const COUNT: usize = N * C::COUNT;

    #[inline]
    fn read(next: &mut impl FnMut() -> Self::Cell) -> Self {
        core::array::from_fn(|_| C::read(next))
    }

    #[inline]
    fn write(self, put: &mut impl FnMut(Self::Cell)) {
        self.into_iter().for_each(|part| part.write(put));
    }

    fn name_cells(path: &str, names: &mut Vec<String>) {
        (0..N).for_each(|index| C::name_cells(&format!("{path}[{index}]"), names));
    }
}

/// Declares structs of [`Cells`]. A field is a `T`, another such struct, or an array of those.
#[macro_export]
macro_rules! cells {
    ($(
        $(#[$doc:meta])*
        $vis:vis struct $name:ident<T $(, const $size:ident: usize)?> {
            $($(#[$field_doc:meta])* $field:ident: $kind:ty,)*
        }
    )*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $vis struct $name<T $(, const $size: usize)?> {
            $($(#[$field_doc])* pub $field: $kind,)*
        }

        impl<T: $crate::circuit::Cell $(, const $size: usize)?> $crate::circuit::Cells
            for $name<T $(, $size)?>
        {
            type Cell = T;
            const COUNT: usize = 0 $(+ <$kind as $crate::circuit::Cells>::COUNT)*;

            #[inline]
            fn read(next: &mut impl FnMut() -> T) -> Self {
                Self { $($field: $crate::circuit::Cells::read(next),)* }
            }

            #[inline]
            fn write(self, put: &mut impl FnMut(T)) {
                $($crate::circuit::Cells::write(self.$field, put);)*
            }

            fn name_cells(path: &str, names: &mut alloc::vec::Vec<alloc::string::String>) {
                $(<$kind as $crate::circuit::Cells>::name_cells(
                    &[path, stringify!($field)].join("."),
                    names,
                );)*
            }
        }
    )*};
}
