//! A polynomial, with its values on the cosets that there is memory to keep.

use rayon::prelude::*;
use septet_core::{Felt, FieldElement};

use super::machine::{Machine, columns_per_task};
use crate::kernels::buffer::Buffer;
use crate::kernels::ntt::{Forward, Inverse, constant_of, to_words};
use crate::kernels::{element, order, word};

/// A column of base elements. Values are in bit-reversed order.
pub(super) enum Column {
    /// Registers and deep stack cells that a run never changes cost no memory and no transform.
    Constant(u64),
    Varying(Varying),
}

pub(super) struct Varying {
    coefficients: Buffer,
    /// The shift of some cosets, each with the values there.
    kept: Vec<(Felt, Buffer)>,
    /// How many of those there may be.
    slots: usize,
}

/// Which values make room for new ones.
#[derive(Clone, Copy)]
pub(super) enum Evict {
    /// So that the trace itself outlasts the commitment.
    Last,
    /// So that committed cosets outlast those that only the constraints need.
    First,
}

impl Column {
    /// The polynomial with these coefficients.
    pub fn from_coefficients(coefficients: Buffer, machine: &Machine) -> Self {
        match constant_of(&coefficients) {
            Some(constant) => Self::Constant(constant),
            None => Self::spelled_out(coefficients, machine),
        }
    }

    /// The same, with all its coefficients even if it is constant.
    pub fn spelled_out(coefficients: Buffer, machine: &Machine) -> Self {
        let slots = machine.cache.slots(coefficients.len());
        Self::Varying(Varying { coefficients, kept: Vec::new(), slots })
    }

    pub fn constant(&self) -> Option<Felt> {
        match *self {
            Self::Constant(word) => Some(element(word)),
            Self::Varying(_) => None,
        }
    }

    /// Nothing, if it is constant.
    pub fn coefficients(&self) -> &[u64] {
        match self {
            Self::Constant(_) => &[],
            Self::Varying(varying) => &varying.coefficients,
        }
    }

    /// Its values on the coset `shift`, if it varies and they are at hand.
    pub fn on(&self, shift: Felt) -> Option<&[u64]> {
        match self {
            Self::Constant(_) => None,
            Self::Varying(varying) => varying.on(shift),
        }
    }

    /// Gives back the memory of its values, if the cache does not pay for them.
    pub fn release_unpaid(&mut self) {
        if let Self::Varying(Varying { kept, slots: 1, .. }) = self {
            kept.clear();
        }
    }
}

impl Varying {
    fn on(&self, shift: Felt) -> Option<&[u64]> {
        self.kept.iter().find(|(kept, _)| *kept == shift).map(|(_, values)| &**values)
    }
}

/// A column on the trace domain, before it is interpolated.
pub(super) enum Rows {
    Constant(u64),
    Varying(Buffer),
}

impl Rows {
    pub fn from_words(words: Buffer) -> Self {
        if words.iter().all(|&word| word == words[0]) {
            Self::Constant(words[0])
        } else {
            Self::Varying(words)
        }
    }

    /// From canonical cells in their natural order.
    pub fn from_cells(cells: Vec<u64>, machine: &Machine) -> Self {
        match Self::from_words(cells.into()) {
            Self::Constant(cell) => Self::Constant(word(Felt::new(cell))),
            Self::Varying(mut cells) => {
                order::permute(&mut cells);
                to_words(machine.isa, &mut cells);
                Self::Varying(cells)
            }
        }
    }

    pub fn constant(&self) -> Option<Felt> {
        match *self {
            Self::Constant(word) => Some(element(word)),
            Self::Varying(_) => None,
        }
    }

    /// Nothing, if it is constant.
    pub fn words(&self) -> &[u64] {
        match self {
            Self::Constant(_) => &[],
            Self::Varying(words) => words,
        }
    }
}

impl Machine {
    /// The polynomials through these rows. Those stay at hand if the columns have room for them
    /// beside `cosets` others.
    pub fn interpolate(&mut self, rows: Vec<Rows>, height: usize, cosets: usize) -> Vec<Column> {
        let slots =
            |rows: &Rows| if let Rows::Varying(_) = rows { self.cache.slots(height) } else { 0 };
        let slots: Vec<usize> = rows.iter().map(slots).collect();
        let inverse = Inverse::new(self.isa, Felt::ONE, Felt::ONE, self.workspace.column(height));
        let column = |(rows, slots)| match rows {
            Rows::Constant(word) => Column::Constant(word),
            Rows::Varying(mut words) if slots <= cosets => {
                inverse.interpolate(&mut words);
                Column::Varying(Varying { coefficients: words, kept: Vec::new(), slots })
            }
            Rows::Varying(words) => {
                let mut coefficients = Buffer::zeroed(height);
                inverse.interpolate_into(&words, &mut coefficients);
                Column::Varying(Varying { coefficients, kept: vec![(Felt::ONE, words)], slots })
            }
        };
        rows.into_par_iter().zip(slots).with_min_len(columns_per_task(height)).map(column).collect()
    }

    /// Puts at hand the values of `columns` on the coset `shift`.
    pub fn load<'a>(
        &mut self,
        columns: impl Iterator<Item = &'a mut Column>,
        shift: Felt,
        evict: Evict,
    ) {
        let missing = columns.filter_map(|column| match column {
            Column::Varying(varying) if varying.on(shift).is_none() => Some(varying),
            _ => None,
        });
        let missing: Vec<&mut Varying> = missing.collect();
        let Some(height) = missing.first().map(|column| column.coefficients.len()) else { return };
        let forward = Forward::new(self.isa, shift, self.workspace.column(height));
        missing.into_par_iter().with_min_len(columns_per_task(height)).for_each(|column| {
            let Varying { coefficients, kept, slots } = column;
            let slot = match evict {
                _ if kept.len() < *slots => {
                    kept.push((shift, Buffer::zeroed(height)));
                    kept.len() - 1
                }
                Evict::Last => kept.len() - 1,
                Evict::First => 0,
            };
            kept[slot].0 = shift;
            forward.evaluate(coefficients, &mut kept[slot].1);
        });
    }
}
