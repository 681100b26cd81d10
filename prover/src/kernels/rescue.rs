//! The RPO and RPX permutations on many states at once, one in each lane.

use miden_crypto::hash::rpo::Rpo256;
use rayon::prelude::*;
use septet_core::Felt;

use super::buffer::bands;
use super::isa::dispatch;
use super::lanes::{Lanes, Vector};
use super::{Isa, word};

const WIDTH: usize = Rpo256::STATE_WIDTH;
const RATE: usize = 8;

/// The first row of the circulant matrix that mixes the state.
const MDS_ROW: [u64; WIDTH] = {
    let mut row = [0; WIDTH];
    let mut i = 0;
    while i < WIDTH {
        row[i] = Rpo256::MDS[0][i].as_int();
        i += 1;
    }
    row
};

/// A step of a permutation, with the round whose constants it adds.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Mix, add constants, raise to the power 7.
    Power(usize),
    /// Mix, add constants, take the seventh root.
    Root(usize),
    /// Add constants, raise four elements of the cubic extension to the power 7.
    CubicPower(usize),
    /// Mix, add constants.
    Linear(usize),
}
use Step::{CubicPower, Linear, Power, Root};

#[rustfmt::skip]
pub(super) const RPO: [Step; 2 * Rpo256::NUM_ROUNDS] = [
    Power(0), Root(0), Power(1), Root(1), Power(2), Root(2), Power(3), Root(3),
    Power(4), Root(4), Power(5), Root(5), Power(6), Root(6),
];
#[rustfmt::skip]
pub(super) const RPX: [Step; 10] = [
    Power(0), Root(0), CubicPower(1), Power(2), Root(2), CubicPower(3),
    Power(4), Root(4), CubicPower(5), Linear(6),
];

/// Applies RPO to each row of twelve columns, and returns the state after every round.
///
/// Element `i` after round `r` is column `12 * r + i`. All values are canonical.
///
/// # Panics
/// If the columns differ in length.
pub fn rpo_rounds(isa: Isa, inputs: [&[u64]; WIDTH]) -> Vec<Vec<u64>> {
    const BAND: usize = 256;
    let rows = inputs[0].len();
    assert!(inputs.iter().all(|column| column.len() == rows), "columns differ in length");
    let mut states: Vec<Vec<u64>> =
        (0..WIDTH * Rpo256::NUM_ROUNDS).map(|_| vec![0; rows]).collect();
    let bands = bands(states.iter_mut().map(Vec::as_mut_slice), BAND);
    bands.into_par_iter().enumerate().for_each(|(index, mut band)| {
        let inputs = inputs.map(|column| &column[index * BAND..][..band[0].len()]);
        record(isa.for_len(band[0].len()), &inputs, &mut band);
    });
    states
}

dispatch!(fn record(inputs: &[&[u64]; WIDTH], states: &mut [&mut [u64]]) = record_on);
dispatch!(
    /// Hashes each row of `columns` into four `digests` columns, as `hash_elements` does.
    pub(super) fn hash_rows(steps: &[Step], columns: &[&[u64]], digests: &mut [&mut [u64]])
        = hash_rows_on
);

#[inline(always)]
fn record_on<V: Vector>(inputs: &[&[u64]; WIDTH], states: &mut [&mut [u64]]) {
    for row in (0..inputs[0].len()).step_by(V::COUNT) {
        let mut state = [V::splat(0); WIDTH];
        for (cell, column) in state.iter_mut().zip(inputs) {
            *cell = V::load(&column[row..]).to_word();
        }
        for (round, columns) in RPO.chunks(2).zip(states.chunks_exact_mut(WIDTH)) {
            for &step in round {
                apply(step, &mut state);
            }
            for (cell, column) in state.iter().zip(columns) {
                cell.to_canonical().store(&mut column[row..]);
            }
        }
    }
}

#[inline(always)]
fn hash_rows_on<V: Vector>(steps: &[Step], columns: &[&[u64]], digests: &mut [&mut [u64]]) {
    let padding = word(Felt::new((columns.len() % RATE) as u64));
    for row in (0..columns[0].len()).step_by(V::COUNT) {
        let mut state = [V::splat(0); WIDTH];
        state[0] = V::splat(padding);
        for block in columns.chunks(RATE) {
            let rate = &mut state[Rpo256::RATE_RANGE];
            rate.fill(V::splat(0));
            for (cell, column) in rate.iter_mut().zip(block) {
                *cell = V::load(&column[row..]);
            }
            for &step in steps {
                apply(step, &mut state);
            }
        }
        for (cell, digest) in state[Rpo256::DIGEST_RANGE].iter().zip(digests.iter_mut()) {
            cell.store(&mut digest[row..]);
        }
    }
}

#[inline(always)]
fn apply<V: Lanes>(step: Step, state: &mut [V; WIDTH]) {
    if !matches!(step, CubicPower(_)) {
        mix(state);
    }
    let constants = match step {
        Power(round) | CubicPower(round) | Linear(round) => &Rpo256::ARK1[round],
        Root(round) => &Rpo256::ARK2[round],
    };
    for (cell, &constant) in state.iter_mut().zip(constants) {
        *cell = cell.add(V::splat(word(constant)));
    }
    match step {
        Power(_) => {
            for cell in state {
                let square = cell.mul(*cell);
                *cell = square.mul(square).mul(square.mul(*cell));
            }
        }
        Root(_) => seventh_root(state),
        CubicPower(_) => {
            for cell in state.as_chunks_mut::<3>().0 {
                let mut power = *cell;
                for _ in 0..2 {
                    power = cubic_mul(cubic_mul(power, power), *cell);
                }
                *cell = power;
            }
        }
        Linear(_) => {}
    }
}

/// The entries are so small that the halves of the words can be summed without reduction.
#[inline(always)]
fn mix<V: Lanes>(state: &mut [V; WIDTH]) {
    let mut twice = [state[0]; 2 * WIDTH];
    twice[..WIDTH].copy_from_slice(state);
    twice[WIDTH..].copy_from_slice(state);
    for (cell, window) in state.iter_mut().zip(twice.windows(WIDTH)) {
        let (mut low, mut high) = (V::splat(0), V::splat(0));
        for (input, entry) in window.iter().zip(MDS_ROW) {
            low = low.wrapping_add(input.mul_low(V::opaque(entry)));
            high = high.wrapping_add(input.high().mul_low(V::opaque(entry)));
        }
        *cell = V::reduce(low, high);
    }
}

/// Raises to the inverse of 7, which in octal is 1111111111 0 6666666666 7.
#[inline(always)]
fn seventh_root<V: Lanes>(state: &mut [V; WIDTH]) {
    /// Each link squares the last power some times, then multiplies by an earlier one.
    const CHAIN: [(usize, usize); 10] = [
        (3, 0),  // 1: two octal ones
        (6, 1),  // 2: four
        (12, 2), // 3: eight
        (6, 1),  // 4: ten, called t
        (32, 4), // 5: t (2^32 + 1)
        (0, 4),  // 6: t (2^32 + 2)
        (0, 4),  // 7: t (2^32 + 3)
        (2, 0),  // 8: three more links append the bits 0111
        (1, 0),
        (1, 0),
    ];
    let mut powers = [*state; CHAIN.len() + 1];
    for (link, &(squarings, factor)) in CHAIN.iter().enumerate() {
        for _ in 0..squarings {
            for cell in state.iter_mut() {
                *cell = cell.mul(*cell);
            }
        }
        for (cell, &factor) in state.iter_mut().zip(&powers[factor]) {
            *cell = cell.mul(factor);
        }
        powers[link + 1] = *state;
    }
}

/// The product modulo x^3 - x - 1.
#[inline(always)]
fn cubic_mul<V: Lanes>(a: [V; 3], b: [V; 3]) -> [V; 3] {
    let (p0, p1, p2) = (a[0].mul(b[0]), a[1].mul(b[1]), a[2].mul(b[2]));
    let p01 = a[0].add(a[1]).mul(b[0].add(b[1]));
    let p02 = a[0].add(a[2]).mul(b[0].add(b[2]));
    let p12 = a[1].add(a[2]).mul(b[1].add(b[2])).sub(p1);
    [p12.sub(p2).add(p0), p01.sub(p0).sub(p1).add(p12), p02.sub(p0).add(p1)]
}
