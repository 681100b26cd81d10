//! Field arithmetic on canonical integers.
//!
//! Most operations read a cell as an integer, so the stack avoids `Felt`'s Montgomery form.

use septet_core::{Felt, MODULUS};

/// A word of memory as canonical integers, element 0 first.
pub type MemoryWord = [u64; 4];

/// 2^64 in the field.
const TWO_64: u64 = MODULUS.wrapping_neg();

#[inline(always)]
pub(crate) fn add(a: u64, b: u64) -> u64 {
    sub(a, MODULUS - b)
}

/// Also right for `b = MODULUS`.
#[inline(always)]
pub(crate) fn sub(a: u64, b: u64) -> u64 {
    let (difference, borrowed) = a.overflowing_sub(b);
    difference.wrapping_add(if borrowed { MODULUS } else { 0 })
}

#[inline(always)]
pub(crate) fn mul(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let (low, high) = (product as u64, (product >> 64) as u64);
    let low = if low >= MODULUS { low - MODULUS } else { low };
    // 2^96 is -1 in the field.
    add(sub(low, high >> 32), (high & 0xffff_ffff) * TWO_64)
}

/// The `N` elements that start at cell `at`, the deepest first.
pub(crate) fn elements_at<const N: usize>(cells: &[u64], at: usize) -> [Felt; N] {
    std::array::from_fn(|i| Felt::new(cells[at + N - 1 - i]))
}

/// The inverse of [`elements_at`].
pub(crate) fn element_cells<const N: usize>(elements: [Felt; N]) -> [u64; N] {
    std::array::from_fn(|i| elements[N - 1 - i].as_int())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_wide_integers_at_the_edges() {
        let centres = [2, 1 << 32, 1 << 48, 1 << 63, MODULUS - (1 << 32), MODULUS - 3];
        let values = || centres.into_iter().flat_map(|centre| centre - 2..=centre + 2);
        let reduce = |wide: u128| (wide % u128::from(MODULUS)) as u64;
        for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))) {
            let (x, y) = (u128::from(a), u128::from(b));
            assert_eq!(add(a, b), reduce(x + y));
            assert_eq!(sub(a, b), reduce(x + u128::from(MODULUS) - y));
            assert_eq!(mul(a, b), reduce(x * y));
        }
    }
}
