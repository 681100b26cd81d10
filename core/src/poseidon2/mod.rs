//! Poseidon2, which hashes RISC-V programs. They can have megabytes, and RPO takes ten times as
//! long.

mod constants;

use core::{
    array,
    ops::{Add, Mul},
};

use self::constants::{DIAGONAL, FULL_ROUNDS, PARTIAL_ROUNDS};
use crate::{Felt, Word};

/// The seventh powers in a permutation.
pub const POWERS: usize = 12 * FULL_ROUNDS.len() + PARTIAL_ROUNDS.len();

/// Field elements, or expressions for them.
pub trait Linear:
    Copy + Add<Output = Self> + Add<Felt, Output = Self> + Mul<Felt, Output = Self>
{
}

impl<T: Copy + Add<Output = T> + Add<Felt, Output = T> + Mul<Felt, Output = T>> Linear for T {}

/// The hash of a block that follows `chain`.
pub fn compress(chain: Word, block: [Felt; 8]) -> Word {
    compress_with(chain, block, Felt::exp7)
}

/// The same, where `power` gives each seventh power in turn.
pub fn compress_with<T: Linear>(chain: [T; 4], block: [T; 8], power: impl FnMut(T) -> T) -> [T; 4] {
    let state = permute(array::from_fn(|i| if i < 4 { chain[i] } else { block[i - 4] }), power);
    // Without its input added, the permutation could be run backwards from any hash.
    array::from_fn(|i| state[i] + chain[i])
}

#[inline]
fn permute<T: Linear>(state: [T; 12], mut power: impl FnMut(T) -> T) -> [T; 12] {
    let mut state = mix(state);
    for (round, constants) in FULL_ROUNDS.iter().enumerate() {
        if round == FULL_ROUNDS.len() / 2 {
            for constant in PARTIAL_ROUNDS.map(Felt::new) {
                state[0] = power(state[0] + constant);
                let sum = state[1..].iter().fold(state[0], |sum, &element| sum + element);
                state = array::from_fn(|i| state[i] * Felt::new(DIAGONAL[i]) + sum);
            }
        }
        state = mix(array::from_fn(|i| power(state[i] + Felt::new(constants[i]))));
    }
    state
}

/// The matrix of the full rounds: each quarter is mixed, and then gains the sum of all three.
#[inline]
fn mix<T: Linear>(state: [T; 12]) -> [T; 12] {
    let twice = |value: T| value + value;
    let quarters: [[T; 4]; 3] = array::from_fn(|quarter| {
        // The rows are (5 7 1 3), (4 6 1 1), (1 3 5 7) and (1 1 4 6).
        let [a, b, c, d] = array::from_fn(|i| state[4 * quarter + i]);
        let (ab, cd) = (a + b, c + d);
        let (abdd, bbcd) = (ab + twice(d), twice(b) + cd);
        let (second, fourth) = (twice(twice(ab)) + bbcd, twice(twice(cd)) + abdd);
        [second + abdd, second, fourth + bbcd, fourth]
    });
    let sums: [T; 4] = array::from_fn(|i| quarters[0][i] + quarters[1][i] + quarters[2][i]);
    array::from_fn(|i| quarters[i / 4][i % 4] + sums[i % 4])
}

#[cfg(test)]
mod tests {
    use miden_crypto::hash::poseidon2::Poseidon2;

    use super::*;
    use crate::FieldElement;

    #[test]
    fn a_chain_of_permutations_agrees_with_miden_crypto() {
        let mut state = [Felt::ZERO; 12];
        for _ in 0..100 {
            state[..4].fill(Felt::ZERO);
            let half = |at: usize| array::from_fn::<_, 4, _>(|i| state[at + i]).into();
            let expected = Poseidon2::merge(&[half(4), half(8)]);
            state = permute(state, Felt::exp7);
            assert_eq!(state[4..8], *expected);
        }
    }
}
