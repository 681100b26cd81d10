//! The trace of RPO: one row for each distinct input.

use hashbrown::HashMap;
use miden_crypto::hash::rpo::Rpo256;
use septet_air::components::{
    Component,
    permutation::{ROUNDS, Row},
};
use septet_core::Felt;

use super::{Requests, row_for_each};
use crate::trace::{ComponentTrace, Segment};

/// The [`Filler`](super::Filler) of the permutation.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    // In order of first use, so that a segment always gives the same trace.
    let mut inputs: Vec<(&[u64; 12], u64)> = Vec::new();
    let mut positions = HashMap::with_capacity(requests.permutations.len());
    for input in &requests.permutations {
        let position = *positions.entry(input).or_insert_with(|| {
            inputs.push((input, 0));
            inputs.len() - 1
        });
        inputs[position].1 += 1;
    }
    let idle = row([0; 12], 0);
    row_for_each(Component::Permutation, &inputs, idle, |&(&input, uses)| row(input, uses))
}

fn row(input: [u64; 12], uses: u64) -> Row<u64> {
    let (mut states, mut state) = ([input; ROUNDS + 1], input.map(Felt::new));
    for round in 0..ROUNDS {
        Rpo256::apply_round(&mut state, round);
        states[round + 1] = state.map(|element| element.as_int());
    }
    Row { states, uses }
}
