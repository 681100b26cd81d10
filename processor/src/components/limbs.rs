//! The values that satisfy [`septet_air::components::limbs`], for integers of any length.

use std::{array, iter::zip};

use num_bigint::BigUint;
use septet_air::components::limbs::{BASE, CARRY_OFFSET, LIMB_BITS, MultiplyAdd};
use septet_core::{Felt, FieldElement};

/// The 16-bit limbs of an integer in 32-bit limbs. Both start with the least significant.
pub fn split<const N: usize>(pairs: &[u64]) -> [u64; N] {
    array::from_fn(|i| pairs.get(i / 2).map_or(0, |pair| [pair % BASE, pair / BASE % BASE][i % 2]))
}

/// The 32-bit limb at `index`.
pub fn pair(limbs: &[u64], index: usize) -> u64 {
    limbs[2 * index] + limbs.get(2 * index + 1).map_or(0, |high| high * BASE)
}

/// A limb may be 2^16 or more.
fn integer(limbs: &[u64]) -> BigUint {
    let mut carry = 0;
    let digits = (0..limbs.len().div_ceil(2)).map(|index| {
        carry = (carry >> (2 * LIMB_BITS)) + pair(limbs, index);
        carry as u32
    });
    let mut digits: Vec<u32> = digits.collect();
    digits.push((carry >> (2 * LIMB_BITS)) as u32);
    BigUint::new(digits)
}

fn limbs_of<const N: usize>(integer: &BigUint) -> [u64; N] {
    split(&integer.iter_u32_digits().map(u64::from).collect::<Vec<_>>())
}

/// The quotient and remainder of `a * b + c` by a `modulus` that is not zero.
pub fn divide<const Q: usize, const R: usize>(
    [a, b]: [&[u64]; 2],
    c: &[u64],
    modulus: &[u64],
) -> ([u64; Q], [u64; R]) {
    let (dividend, modulus) = (integer(a) * integer(b) + integer(c), integer(modulus));
    let quotient = &dividend / &modulus;
    (limbs_of(&quotient), limbs_of(&(dividend - &quotient * modulus)))
}

/// The `q` of `a * b + c = q * m + r`, or zero if there is none to be had.
pub fn quotient<const Q: usize>([a, b]: [&[u64]; 2], c: &[u64], m: &[u64], r: &[u64]) -> [u64; Q] {
    let (left, m, r) = (integer(a) * integer(b) + integer(c), integer(m), integer(r));
    if left < r || m == BigUint::ZERO { [0; Q] } else { limbs_of(&((left - r) / m)) }
}

/// The carries of an equation, each in two limbs.
pub fn carries<const N: usize>(equation: MultiplyAdd<'_, u64>) -> [[u64; 2]; N] {
    let excess = |index: usize| {
        let [left, right] = equation.column(index);
        left as i64 - right as i64
    };
    let mut carry = 0;
    array::from_fn(|index| {
        carry += excess(2 * index) + (excess(2 * index + 1) << LIMB_BITS);
        carry >>= 2 * LIMB_BITS;
        split(&[CARRY_OFFSET.wrapping_add_signed(carry)])
    })
}

/// `large - small - 1`, and the carries between pairs of limbs when it is added back.
pub fn slack<const N: usize, const C: usize>(
    small: &[u64; N],
    large: &[u64],
) -> ([u64; N], [u64; C]) {
    let (mut slack, mut borrows, mut borrow) = ([0; N], [0; N], 1);
    for (index, (small, large)) in zip(small, large).enumerate() {
        let difference = BASE + large - small - borrow;
        borrow = 1 - difference / BASE;
        (slack[index], borrows[index]) = (difference % BASE, borrow);
    }
    (slack, array::from_fn(|index| borrows[2 * index + 1]))
}

/// What shows that some limbs are not all zero: the inverse of their sum, or 0.
pub fn sum_inverse(limbs: &[u64]) -> u64 {
    match limbs.iter().sum() {
        0 => 0,
        sum => Felt::new(sum).inv().as_int(),
    }
}
