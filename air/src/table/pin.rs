//! The pin, which ties a table to one trace before the bus challenges are drawn.
//!
//! A Merkle root binds a word, and a word can lie near several valid traces. So after the root
//! the prover draws `ζ` and two lists of weights, `γ` and `γ'`, and states where this column ends:
//!
//! ```text
//! starts_at_zero:  pin[0] = 0
//! accumulates:     pin' = ζ * pin + γ · row + γ' · next row
//! ends_as_stated:  pin[last] = the value in the header
//! ```
//!
//! That value is a polynomial in the challenges, with every cell of the trace in a coefficient:
//! `γ'` brings in the last row. So two traces of `n` rows agree on it with chance `n / |field|`.
//! A table may have several independent samples, each with a column.

use crate::circuit::Ring;

/// The challenges of one sample.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a, E> {
    /// `ζ`
    pub zeta: E,
    /// `γ`, a weight for each main column.
    pub now: &'a [E],
    /// `γ'`
    pub next: &'a [E],
}

/// How many challenges a sample takes over `width` main columns.
pub(super) fn challenges_per_sample(width: usize) -> usize {
    1 + 2 * width
}

/// The samples of a table with `width` main columns.
pub fn samples<E: Copy>(challenges: &[E], width: usize) -> impl Iterator<Item = Sample<'_, E>> {
    challenges.chunks_exact(challenges_per_sample(width)).map(move |challenges| {
        let (now, next) = challenges[1..].split_at(width);
        Sample { zeta: challenges[0], now, next }
    })
}

impl<E: Ring> Sample<'_, E> {
    /// The column's next value, given this one and both rows of the main columns.
    pub fn step(&self, pin: E, now: &[E], next: &[E]) -> E {
        let terms = self.now.iter().zip(now).chain(self.next.iter().zip(next));
        terms.fold(self.zeta * pin, |sum, (&weight, &cell)| sum + weight * cell)
    }
}
