//! The RPO permutation, all seven rounds in one row.

use alloc::{format, vec::Vec};
use core::{array, iter::zip};

use septet_core::rpo::{self, MDS_ROW, ROUND_CONSTANTS};

use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::Permutation,
};

/// The rounds of a permutation.
pub const ROUNDS: usize = rpo::ROUNDS;

type State<'a> = [Expr<'a>; 12];

cells! {
    /// One permutation. An idle row holds one too, which nobody uses.
    pub struct Row<T> {
        /// The input, then the state after each round.
        states: [[T; 12]; ROUNDS + 1],
        /// How often it is looked up.
        uses: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { states, uses } = air.columns::<Row<Expr>>().now;
    for round in 0..ROUNDS {
        let mixed = mix(states[round]);
        let mixed = mix(array::from_fn(|i| seventh_power(mixed[i] + ROUND_CONSTANTS[round][0][i])));
        // A round ends with seventh roots, and every element has exactly one.
        let powers: State = array::from_fn(|i| mixed[i] + ROUND_CONSTANTS[round][1][i]);
        air.equal_each(&format!("round_{round}"), states[round + 1].map(seventh_power), powers);
    }
    air.offer("permutation", uses, Permutation { input: states[0], output: states[ROUNDS] });
}

fn seventh_power(value: Expr) -> Expr {
    let square = value * value;
    (square * square) * (square * value)
}

/// The product with RPO's matrix, which is circulant.
fn mix(state: State) -> State {
    let product = circulant(&MDS_ROW.map(|entry| entry as i64), &state);
    array::from_fn(|i| product[i])
}

/// The product of `values` with the matrix in which each row is the one above, rotated right.
///
/// In blocks such a matrix is `[[A, B], [B, A]]`. So `(A + B) / 2` acts on the sum of the halves
/// of `values`, and `(A - B) / 2` on their difference. RPO's entries stay integers and become
/// small powers of two, which leaves about 120 additions in place of 144 multiplications.
fn circulant<'a>(first_row: &[i64], values: &[Expr<'a>]) -> Vec<Expr<'a>> {
    if values.len() % 2 == 1 {
        return rotations(first_row, 1, values);
    }
    let half = values.len() / 2;
    let (entries, halves) = (zip(first_row, &first_row[half..]), zip(values, &values[half..]));
    let (row_sum, row_difference): (Vec<_>, Vec<_>) =
        entries.map(|(a, b)| ((a + b) / 2, (a - b) / 2)).unzip();
    let (sum, difference): (Vec<_>, Vec<_>) = halves.map(|(&a, &b)| (a + b, a - b)).unzip();

    let parts = zip(circulant(&row_sum, &sum), rotations(&row_difference, -1, &difference));
    parts.clone().map(|(a, b)| a + b).chain(parts.map(|(a, b)| a - b)).collect()
}

/// The same product row by row, where an entry that wraps around is multiplied by `sign`.
fn rotations<'a>(first_row: &[i64], sign: i64, values: &[Expr<'a>]) -> Vec<Expr<'a>> {
    let mut row = first_row.to_vec();
    let next_product = |_| {
        let product = dot(&row, values);
        row.rotate_right(1);
        row[0] *= sign;
        product
    };
    values.iter().map(next_product).collect()
}

/// A dot product by doubling and adding.
fn dot<'a>(weights: &[i64], values: &[Expr<'a>]) -> Expr<'a> {
    (0..i64::BITS).rev().fold(Expr::ZERO, |sum, bit| {
        let terms = zip(weights, values).filter(|(weight, _)| weight.abs() >> bit & 1 == 1);
        terms.fold(sum + sum, |sum, (&weight, &value)| match weight {
            ..0 => sum - value,
            _ => sum + value,
        })
    })
}
