//! Many inversions for the price of one, and three products each.

use rayon::prelude::*;
use septet_core::{Felt, FieldElement};

use super::isa::dispatch;
use super::lanes::{Lanes, Twice, Vector};
use super::{Isa, word};

/// Replaces each canonical value by its inverse. Zero stays zero.
pub fn invert_all(isa: Isa, values: &mut [u64]) {
    const BATCH: usize = 2048;
    values.par_chunks_mut(BATCH).for_each(|values| {
        let mut padded = values.to_vec();
        padded.resize(values.len().next_multiple_of(32), 0);
        invert_canonical(isa, &mut padded, values);
    });
}

dispatch!(fn invert_canonical(padded: &mut [u64], inverses: &mut [u64]) = invert_canonical_on);

#[inline(always)]
fn invert_canonical_on<V: Vector>(padded: &mut [u64], inverses: &mut [u64]) {
    let mut result = vec![0; padded.len()];
    for values in padded.chunks_exact_mut(V::COUNT) {
        V::load(values).to_word().store(values);
    }
    invert::<Twice<V>>(padded, &mut result);
    for words in result.chunks_exact_mut(V::COUNT) {
        V::load(words).to_canonical().store(words);
    }
    inverses.copy_from_slice(&result[..inverses.len()]);
}

/// Writes the inverse of each word, or zero for zero.
#[inline(always)]
pub(super) fn invert<V: Lanes>(words: &[u64], inverses: &mut [u64]) {
    let mut product = V::splat(word(Felt::ONE));
    for (words, before) in words.chunks_exact(V::COUNT).zip(inverses.chunks_exact_mut(V::COUNT)) {
        product.store(before);
        let value = V::load(words);
        product = product.mul(value.xor(is_zero(value)));
    }
    let mut inverse = fermat_inverse(product);
    let pairs = words.chunks_exact(V::COUNT).zip(inverses.chunks_exact_mut(V::COUNT));
    for (words, before) in pairs.rev() {
        let value = V::load(words);
        let keep = is_zero(value).wrapping_sub(V::splat(1));
        inverse.mul(V::load(before)).and(keep).store(before);
        inverse = inverse.mul(value.xor(is_zero(value)));
    }
}

/// The integer 1 for zero, else 0.
#[inline(always)]
fn is_zero<V: Lanes>(value: V) -> V {
    value.wrapping_sub(V::splat(1)).and(value.xor(V::splat(u64::MAX))).shr(63)
}

/// Raises to the modulus minus 2: in binary 31 ones, a zero and 32 ones.
#[inline(always)]
fn fermat_inverse<V: Lanes>(value: V) -> V {
    let mut ones = value;
    for count in [1, 3, 7, 15] {
        ones = ones.square_times(count).mul(ones).square_times(1).mul(value);
    }
    ones.square_times(32).mul(ones).square_times(1).mul(value)
}
