//! BLAKE3 of many rows at once, one in each lane.

use super::isa::dispatch;
use super::lanes::{Halves, Vector};

const IV: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];
const CHUNK_START: u32 = 1;
const CHUNK_END: u32 = 2;
const PARENT: u32 = 4;
const ROOT: u32 = 8;

const BLOCK_WORDS: usize = 8;
const CHUNK_WORDS: usize = 128;

/// The order in which each round reads the message.
const SCHEDULE: [[usize; 16]; 7] = {
    let step = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
    let mut schedule = [[0; 16]; 7];
    let mut i = 0;
    while i < 7 * 16 {
        let (round, k) = (i / 16, i % 16);
        schedule[round][k] = if round == 0 { k } else { schedule[round - 1][step[k]] };
        i += 1;
    }
    schedule
};

dispatch!(
    /// Hashes each row of `columns`, as little-endian integers, and keeps as many words as there
    /// are `digests` columns. With `elements`, canonical values are hashed in place of words.
    pub(super) fn hash_rows(columns: &[&[u64]], elements: bool, digests: &mut [&mut [u64]])
        = hash_rows_on
);

#[inline(always)]
fn hash_rows_on<V: Vector>(columns: &[&[u64]], elements: bool, digests: &mut [&mut [u64]]) {
    let chunks = columns.len().div_ceil(CHUNK_WORDS);
    let mut subtrees: Vec<[V::Halves; 8]> = Vec::new();
    for row in (0..columns[0].len()).step_by(V::Halves::COUNT) {
        let mut value = initial_value();
        for (index, chunk) in columns.chunks(CHUNK_WORDS).enumerate() {
            value = hash_chunk::<V>(chunk, row, elements, index as u32, chunks == 1);
            let last = index + 1 == chunks;
            let complete = if last { subtrees.len() } else { index.trailing_ones() as usize };
            for remaining in (0..complete).rev() {
                let mut message = [value[0]; 16];
                message[..8].copy_from_slice(&subtrees.pop().expect("a left sibling waits"));
                message[8..].copy_from_slice(&value);
                let root = if last && remaining == 0 { ROOT } else { 0 };
                value = compress(initial_value(), &message, [0, 0, 64, PARENT | root]);
            }
            if !last {
                subtrees.push(value);
            }
        }
        for (digest, halves) in digests.iter_mut().zip(value.chunks_exact(2)) {
            Halves::join(halves[0], halves[1], &mut digest[row..]);
        }
    }
}

#[inline(always)]
fn hash_chunk<V: Vector>(
    columns: &[&[u64]],
    row: usize,
    elements: bool,
    index: u32,
    is_root: bool,
) -> [V::Halves; 8] {
    let mut value = initial_value();
    let mut flags = CHUNK_START;
    for (number, block) in columns.chunks(BLOCK_WORDS).enumerate() {
        let mut message = [V::Halves::splat32(0); 16];
        for (halves, column) in message.chunks_exact_mut(2).zip(block) {
            let words = &column[row..][..V::Halves::COUNT];
            // There are more columns than the processor follows on its own.
            for line in 0..V::Halves::COUNT.div_ceil(8) {
                V::prefetch(words, 32 + 8 * line);
            }
            (halves[0], halves[1]) =
                if elements { split_canonical::<V>(words) } else { Halves::split(words) };
        }
        if (number + 1) * BLOCK_WORDS >= columns.len() {
            flags |= if is_root { CHUNK_END | ROOT } else { CHUNK_END };
        }
        value = compress(value, &message, [index, 0, 8 * block.len() as u32, flags]);
        flags = 0;
    }
    value
}

#[inline(always)]
fn split_canonical<V: Vector>(words: &[u64]) -> (V::Halves, V::Halves) {
    let mut values = [0; 16];
    for i in 0..V::Halves::COUNT / V::COUNT {
        V::load(&words[i * V::COUNT..]).to_canonical().store(&mut values[i * V::COUNT..]);
    }
    Halves::split(&values)
}

#[inline(always)]
fn initial_value<H: Halves>() -> [H; 8] {
    let mut value = [H::splat32(0); 8];
    for i in 0..8 {
        value[i] = H::splat32(IV[i]);
    }
    value
}

/// `parameters` are the two halves of the counter, the length in bytes and the flags.
#[inline(always)]
fn compress<H: Halves>(mut value: [H; 8], message: &[H; 16], parameters: [u32; 4]) -> [H; 8] {
    let mut state = [value[0]; 16];
    state[..8].copy_from_slice(&value);
    for i in 0..4 {
        (state[8 + i], state[12 + i]) = (H::splat32(IV[i]), H::splat32(parameters[i]));
    }
    for order in &SCHEDULE {
        round(&mut state, message, order);
    }
    for i in 0..8 {
        value[i] = state[i].xor_rotate(state[i + 8], 0);
    }
    value
}

/// Mixes the four columns of the state, then its four diagonals.
#[inline(always)]
fn round<H: Halves>(state: &mut [H; 16], message: &[H; 16], order: &[usize; 16]) {
    mix(state, [0, 4, 8, 12], message, &order[0..]);
    mix(state, [1, 5, 9, 13], message, &order[2..]);
    mix(state, [2, 6, 10, 14], message, &order[4..]);
    mix(state, [3, 7, 11, 15], message, &order[6..]);
    mix(state, [0, 5, 10, 15], message, &order[8..]);
    mix(state, [1, 6, 11, 12], message, &order[10..]);
    mix(state, [2, 7, 8, 13], message, &order[12..]);
    mix(state, [3, 4, 9, 14], message, &order[14..]);
}

#[inline(always)]
fn mix<H: Halves>(
    state: &mut [H; 16],
    [a, b, c, d]: [usize; 4],
    message: &[H; 16],
    order: &[usize],
) {
    for (half, bits) in [[16, 12], [8, 7]].into_iter().enumerate() {
        state[a] = state[a].add32(message[order[half] % 16]).add32(state[b]);
        state[d] = state[d].xor_rotate(state[a], bits[0]);
        state[c] = state[c].add32(state[d]);
        state[b] = state[b].xor_rotate(state[c], bits[1]);
    }
}
