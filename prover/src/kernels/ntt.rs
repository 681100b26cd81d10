//! Number-theoretic transforms between coefficients, in natural order, and evaluations on a
//! coset, in bit-reversed order.
//!
//! The transform is a tree. Its root, node 1, holds the polynomial. A node that holds a remainder
//! modulo `x^2m - t^2` splits it with the twiddle `t` into the remainders modulo `x^m - t` and
//! `x^m + t`, which nodes `2 node` and `2 node + 1` hold. The coset's shift is part of the twiddles,
//! so it costs nothing, and going depth first keeps the work in cache.

use rayon::prelude::*;
use septet_core::{Felt, FieldElement, StarkField};

use super::isa::dispatch;
use super::lanes::{Lanes, Twice, Vector};
use super::{Isa, MONTGOMERY_RADIX, element, word};

/// The shortest transform.
pub(crate) const MIN_LEN: usize = 4;
/// A node of this many words fits the first-level cache together with its twiddles.
const CACHED_LEN: usize = 1 << 11;
/// Below this many words, skipping unwanted nodes saves less than it costs.
const PRUNED_LEN: usize = 1 << 7;
/// A node of this many words is worth sharing among threads.
const PARALLEL_LEN: usize = 1 << 17;

/// The generator of the subgroup with `order` elements.
pub(crate) fn root_of_unity(order: usize) -> Felt {
    if order == 1 { Felt::ONE } else { Felt::get_root_of_unity(order.ilog2()) }
}

/// Fills `words` with `first * ratio^i`, in bit-reversed order.
pub(crate) fn fill_powers(isa: Isa, words: &mut [u64], first: Felt, ratio: Felt) {
    let squares = std::iter::successors(Some(ratio), |power| Some(power.square()));
    let factors: Vec<Felt> = squares.take(words.len().ilog2() as usize).collect();
    words[0] = word(first);
    for (level, &factor) in factors.iter().rev().enumerate() {
        let len = 1 << level;
        words.copy_within(..len, len);
        scale(isa.for_len(len), &mut words[len..2 * len], word(factor));
    }
}

fn fill_twiddles(isa: Isa, twiddles: &mut [u64], mut shift: Felt, mut root: Felt) {
    assert!(twiddles.len() >= MIN_LEN && twiddles.len().is_power_of_two());
    for level in (0..twiddles.len().ilog2()).rev() {
        fill_powers(isa, &mut twiddles[1 << level..2 << level], shift, root);
        (shift, root) = (shift.square(), root.square());
    }
}

/// The word of a constant polynomial.
pub(crate) fn constant_of(coefficients: &[u64]) -> Option<u64> {
    is_all(&coefficients[1..], 0).then_some(coefficients[0])
}

fn is_all(words: &[u64], value: u64) -> bool {
    words.chunks(256).all(|chunk| chunk.iter().fold(0, |bits, &word| bits | word ^ value) == 0)
}

/// Evaluates polynomials on one coset.
pub struct Forward<'a> {
    isa: Isa,
    twiddles: &'a [u64],
}

impl<'a> Forward<'a> {
    /// For `shift` times the subgroup that is as large as `scratch`.
    pub fn new(isa: Isa, shift: Felt, scratch: &'a mut [u64]) -> Self {
        fill_twiddles(isa, scratch, shift, root_of_unity(scratch.len()));
        Self { isa: isa.for_len(scratch.len()), twiddles: scratch }
    }

    /// The polynomial's values, in bit-reversed order.
    pub fn evaluate(&self, coefficients: &[u64], values: &mut [u64]) {
        match constant_of(coefficients) {
            Some(constant) => values.fill(constant),
            None => self.descend(Some(coefficients), values, 1),
        }
    }

    /// Like `evaluate`, but only the values at `positions` come out right.
    pub fn evaluate_at(&self, coefficients: &[u64], values: &mut [u64], positions: &[usize]) {
        match constant_of(coefficients) {
            Some(constant) => positions.iter().for_each(|&position| values[position] = constant),
            None => self.descend_to(Some(coefficients), values, 1, positions),
        }
    }

    fn descend(&self, source: Option<&[u64]>, values: &mut [u64], node: usize) {
        let len = values.len();
        if len <= CACHED_LEN {
            source.inspect(|source| values.copy_from_slice(source));
            return split_fully(self.isa, values, self.twiddles, node);
        }
        split_in_four(self.isa, source, values, self.twiddles, node);
        let child = |(i, quarter): (usize, &mut [u64])| self.descend(None, quarter, 4 * node + i);
        if len >= PARALLEL_LEN {
            values.par_chunks_mut(len / 4).enumerate().for_each(child);
        } else {
            values.chunks_mut(len / 4).enumerate().for_each(child);
        }
    }

    fn descend_to(&self, source: Option<&[u64]>, values: &mut [u64], node: usize, to: &[usize]) {
        if values.len() <= PRUNED_LEN {
            return self.descend(source, values, node);
        }
        split_in_four(self.isa, source, values, self.twiddles, node);
        let len = values.len() / 4;
        for (i, quarter) in values.chunks_mut(len).enumerate() {
            let inside: Vec<usize> = to.iter().filter(|&p| p / len == i).map(|p| p % len).collect();
            if !inside.is_empty() {
                self.descend_to(None, quarter, 4 * node + i, &inside);
            }
        }
    }
}

/// Interpolates polynomials from their values on one coset.
pub(crate) struct Inverse<'a> {
    isa: Isa,
    twiddles: &'a [u64],
    factor: u64,
}

impl<'a> Inverse<'a> {
    /// For `shift` times the subgroup that is as large as `scratch`. Every coefficient is also
    /// multiplied by `factor`.
    pub fn new(isa: Isa, shift: Felt, factor: Felt, scratch: &'a mut [u64]) -> Self {
        let len = scratch.len();
        fill_twiddles(isa, scratch, shift.inv(), root_of_unity(len).inv());
        let factor = word(factor / Felt::new(len as u64));
        Self { isa: isa.for_len(len), twiddles: scratch, factor }
    }

    /// Replaces values, in bit-reversed order, by coefficients.
    pub fn interpolate(&self, values: &mut [u64]) {
        if is_all(values, values[0]) {
            let sum = element(values[0]) * Felt::new(values.len() as u64);
            values.fill(0);
            values[0] = word(sum * element(self.factor));
        } else {
            self.ascend(None, values, 1);
        }
    }

    /// The same, but leaves the values.
    pub fn interpolate_into(&self, values: &[u64], coefficients: &mut [u64]) {
        self.ascend(Some(values), coefficients, 1);
    }

    fn ascend(&self, source: Option<&[u64]>, values: &mut [u64], node: usize) {
        let len = values.len();
        if len <= CACHED_LEN {
            source.inspect(|source| values.copy_from_slice(source));
            scale(self.isa, values, self.factor);
            return merge_fully(self.isa, values, self.twiddles, node);
        }
        let child = |(i, half): (usize, &mut [u64])| {
            self.ascend(source.map(|source| &source[i * len / 2..][..len / 2]), half, 2 * node + i);
        };
        if len >= PARALLEL_LEN {
            values.par_chunks_mut(len / 2).enumerate().for_each(child);
        } else {
            values.chunks_mut(len / 2).enumerate().for_each(child);
        }
        merge_halves(self.isa, values, self.twiddles[node]);
    }
}

/// Turns canonical values into words.
pub(crate) fn to_words(isa: Isa, values: &mut [u64]) {
    scale(isa.for_len(values.len()), values, word(MONTGOMERY_RADIX));
}

dispatch!(fn scale(values: &mut [u64], factor: u64) = scale_on);
dispatch!(fn split_fully(values: &mut [u64], twiddles: &[u64], node: usize) = split_fully_on);
dispatch!(fn merge_fully(values: &mut [u64], twiddles: &[u64], node: usize) = merge_fully_on);
dispatch!(fn merge_halves(values: &mut [u64], twiddle: u64) = merge_halves_on);
dispatch!(
    fn split_in_four(source: Option<&[u64]>, values: &mut [u64], twiddles: &[u64], node: usize)
        = split_in_four_on
);

#[inline(always)]
fn scale_on<V: Vector>(values: &mut [u64], factor: u64) {
    for words in values.chunks_exact_mut(V::COUNT) {
        V::load(words).mul(V::splat(factor)).store(words);
    }
}

#[inline(always)]
fn split<V: Lanes>(low: V, high: V, twiddle: V) -> (V, V) {
    low.add_sub(high.mul(twiddle))
}

/// Twice the inverse of `split`, given the inverse of its twiddle.
#[inline(always)]
fn merge<V: Lanes>(left: V, right: V, twiddle: V) -> (V, V) {
    let (sum, difference) = left.add_sub(right);
    (sum, difference.mul(twiddle))
}

/// Two levels in one pass over memory, reading from `source` if there is one.
#[inline(always)]
fn split_in_four_on<V: Vector>(
    source: Option<&[u64]>,
    values: &mut [u64],
    twiddles: &[u64],
    node: usize,
) {
    let quarter = values.len() / 4;
    assert!(quarter.is_multiple_of(V::COUNT) && source.is_none_or(|s| s.len() == values.len()));
    let first = Twice::splat(twiddles[node]);
    let second = Twice(V::splat(twiddles[2 * node]), V::splat(twiddles[2 * node + 1]));
    let to = values.as_mut_ptr();
    let from = source.map_or(to.cast_const(), <[u64]>::as_ptr);
    for i in (0..quarter).step_by(V::COUNT) {
        let mut cells = [V::splat(0); 4];
        for (k, cell) in cells.iter_mut().enumerate() {
            // SAFETY: the vector lies within quarter `k`, by the assertion. The borrow ends here.
            let words = unsafe { std::slice::from_raw_parts(from.add(k * quarter + i), V::COUNT) };
            *cell = V::load(words);
        }
        let (left, right) = split(Twice(cells[0], cells[1]), Twice(cells[2], cells[3]), first);
        let (even, odd) = split(Twice(left.0, right.0), Twice(left.1, right.1), second);
        for (k, cell) in [even.0, odd.0, even.1, odd.1].into_iter().enumerate() {
            // SAFETY: as above.
            cell.store(unsafe {
                std::slice::from_raw_parts_mut(to.add(k * quarter + i), V::COUNT)
            });
        }
    }
}

/// Every level below `node`.
#[inline(always)]
fn split_fully_on<V: Vector>(values: &mut [u64], twiddles: &[u64], node: usize) {
    let mut nodes = 1;
    while values.len() / nodes > 2 * V::COUNT {
        let level = &twiddles[node * nodes..][..nodes];
        for (words, &twiddle) in values.chunks_exact_mut(values.len() / nodes).zip(level) {
            wide_node::<Twice<V>, true>(words, twiddle);
        }
        nodes *= 2;
    }
    narrow_level::<V, true, 1>(values, twiddles, node);
    narrow_level::<V, true, 2>(values, twiddles, node);
    narrow_level::<V, true, 4>(values, twiddles, node);
    narrow_level::<V, true, 8>(values, twiddles, node);
}

#[inline(always)]
fn merge_fully_on<V: Vector>(values: &mut [u64], twiddles: &[u64], node: usize) {
    narrow_level::<V, false, 8>(values, twiddles, node);
    narrow_level::<V, false, 4>(values, twiddles, node);
    narrow_level::<V, false, 2>(values, twiddles, node);
    narrow_level::<V, false, 1>(values, twiddles, node);
    let mut nodes = values.len() / (4 * V::COUNT);
    while nodes > 0 {
        let level = &twiddles[node * nodes..][..nodes];
        for (words, &twiddle) in values.chunks_exact_mut(values.len() / nodes).zip(level) {
            merge_halves_on::<V>(words, twiddle);
        }
        nodes /= 2;
    }
}

#[inline(always)]
fn merge_halves_on<V: Vector>(values: &mut [u64], twiddle: u64) {
    wide_node::<Twice<V>, false>(values, twiddle);
}

/// Splits or merges a node whose halves are whole vectors.
#[inline(always)]
fn wide_node<V: Lanes, const SPLIT: bool>(values: &mut [u64], twiddle: u64) {
    let twiddle = V::splat(twiddle);
    let (left, right) = values.split_at_mut(values.len() / 2);
    for (left, right) in left.chunks_exact_mut(V::COUNT).zip(right.chunks_exact_mut(V::COUNT)) {
        let (a, b) = (V::load(left), V::load(right));
        let (a, b) = if SPLIT { split(a, b, twiddle) } else { merge(a, b, twiddle) };
        a.store(left);
        b.store(right);
    }
}

/// Splits or merges the level, if there is one, at which two vectors hold `NODES` nodes.
///
/// Zipping the vectors after each split lines up the halves of the next level, with the nodes
/// cycling through the lanes. The last zip restores the order.
#[inline(always)]
fn narrow_level<V: Vector, const SPLIT: bool, const NODES: usize>(
    values: &mut [u64],
    twiddles: &[u64],
    node: usize,
) {
    if NODES > V::COUNT {
        return;
    }
    let nodes = values.len() / (2 * V::COUNT) * NODES;
    let level = twiddles[node * nodes..][..nodes].chunks_exact(2 * NODES);
    for (words, twiddles) in values.chunks_exact_mut(4 * V::COUNT).zip(level) {
        let twiddles = Twice(V::cycle(&twiddles[..NODES]), V::cycle(&twiddles[NODES..]));
        let Twice(Twice(a, b), Twice(c, d)) = Twice::<Twice<V>>::load(words);
        let ((a, b), (c, d)) = if SPLIT {
            let (left, right) = split(Twice(a, c), Twice(b, d), twiddles);
            (V::zip(left.0, right.0), V::zip(left.1, right.1))
        } else {
            let ((a, b), (c, d)) = (V::unzip(a, b), V::unzip(c, d));
            let (low, high) = merge(Twice(a, c), Twice(b, d), twiddles);
            ((low.0, high.0), (low.1, high.1))
        };
        Twice(Twice(a, b), Twice(c, d)).store(words);
    }
}
