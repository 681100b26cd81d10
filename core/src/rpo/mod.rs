//! The RPO permutation, as the VM uses it.
//!
//! `miden-crypto` has it too, but needs `std` through its dependencies, and the verifier must not.

mod constants;
mod rounds;

use core::ops::Range;

pub use constants::{MDS_ROW, ROUND_CONSTANTS, ROUNDS};
pub use rounds::{add_constants, mix, round};

use crate::{Felt, FieldElement, Word};

/// The twelve elements that RPO permutes. On the stack, element 11 is on top.
pub type State = [Felt; 12];

/// The part of the state that carries over from one absorption to the next.
pub const CAPACITY: Range<usize> = 0..4;
/// The part of the state that input overwrites.
pub const RATE: Range<usize> = 4..12;
/// The part of the state that is the hash.
pub const DIGEST: Range<usize> = 4..8;

/// The permutation of `state`.
pub fn permute(state: State) -> State {
    (0..ROUNDS).fold(state, round)
}

/// The hash that `state` holds.
pub fn digest(state: &State) -> Word {
    core::array::from_fn(|i| state[DIGEST.start + i])
}

/// The state whose permutation hashes two words. Hashes of different domains are unrelated.
pub fn pair_state(left: Word, right: Word, domain: Felt) -> State {
    let words = [[Felt::ZERO, domain, Felt::ZERO, Felt::ZERO], left, right];
    core::array::from_fn(|i| words[i / 4][i % 4])
}

/// The hash of two words in a domain. Merkle trees use domain 0.
pub fn merge(left: Word, right: Word, domain: Felt) -> Word {
    digest(&permute(pair_state(left, right, domain)))
}

#[cfg(test)]
mod tests {
    use miden_crypto::hash::rpo::Rpo256;

    use super::*;

    #[test]
    fn a_chain_of_permutations_agrees_with_miden_crypto() {
        for start in [Felt::ZERO, -Felt::ONE, Felt::from_mont(crate::MODULUS - 1)] {
            let (mut ours, mut theirs) = ([start; 12], [start; 12]);
            for _ in 0..500 {
                ours = permute(ours);
                Rpo256::apply_permutation(&mut theirs);
                assert_eq!(ours, theirs);
            }
        }
    }

    #[test]
    fn merge_agrees_with_miden_crypto() {
        let (left, right) = ([1, 2, 3, 4].map(Felt::new), [5, 6, 7, 8].map(Felt::new));
        let expected = Rpo256::merge_in_domain(&[left.into(), right.into()], Felt::new(87));
        assert_eq!(merge(left, right, Felt::new(87)), *expected);
    }
}
