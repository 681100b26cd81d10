//! The steps of an RPO round.

use core::array;

use super::{MDS_ROW, ROUND_CONSTANTS, State};
use crate::{Felt, FieldElement, MODULUS};

/// Round `index` of the permutation.
pub fn round(state: State, index: usize) -> State {
    let [first, second] = &ROUND_CONSTANTS[index];
    let state = seventh_powers(add_constants(mix(state), first));
    seventh_roots(add_constants(mix(state), second))
}

/// The sum with the constants of half a round.
pub fn add_constants(state: State, constants: &[u64; 12]) -> State {
    array::from_fn(|i| state[i] + Felt::new(constants[i]))
}

/// The product with the MDS matrix. It is linear, so it works on Montgomery forms as they are.
pub fn mix(state: State) -> State {
    let twice: [u64; 24] = array::from_fn(|i| state[i % 12].inner());
    array::from_fn(|row| {
        let terms = MDS_ROW.iter().zip(&twice[row..]);
        let sum: u128 = terms.map(|(&entry, &value)| u128::from(entry) * u128::from(value)).sum();
        // The sum has 72 bits, and 2^64 is 2^32 - 1 in the field.
        let (low, high) = (sum as u64, (sum >> 64) as u64);
        let low = if low < MODULUS { low } else { low - MODULUS };
        Felt::from_mont(low) + Felt::from_mont((high << 32) - high)
    })
}

#[inline(always)]
fn times(left: State, right: State) -> State {
    array::from_fn(|i| left[i] * right[i])
}

/// Squares `count` times. Doing all twelve elements in step hides the latency of each product.
fn squared(mut state: State, count: usize) -> State {
    for _ in 0..count {
        state.iter_mut().for_each(|element| *element = element.square());
    }
    state
}

fn seventh_powers(x: State) -> State {
    times(squared(times(squared(x, 1), x), 1), x)
}

/// The power by the inverse of 7, which is `0o1111111111_0_6666666666_7`.
fn seventh_roots(x: State) -> State {
    // `ones_n` is the power by the octal number of n ones.
    let ones_2 = times(squared(x, 3), x);
    let ones_4 = times(squared(ones_2, 6), ones_2);
    let ones_8 = times(squared(ones_4, 12), ones_4);
    let ones_10 = times(squared(ones_8, 6), ones_2);
    let sixes = squared(times(squared(ones_10, 1), ones_10), 1);
    times(squared(times(squared(ones_10, 33), sixes), 3), seventh_powers(x))
}
