//! The trace of RPO: one row for each distinct input.

use hashbrown::HashMap;
use septet_air::components::{Component, permutation::ROUNDS};
use septet_core::{Felt, rpo};

use crate::{
    fill::{ComponentTrace, Requests},
    segment::Segment,
};

/// Maps twelve columns of inputs to twelve columns for the state after each round.
pub trait Rounds: Fn([&[u64]; 12]) -> Vec<Vec<u64>> {}

impl<F: Fn([&[u64]; 12]) -> Vec<Vec<u64>>> Rounds for F {}

/// The [`Filler`](crate::fill::Filler) of the permutation.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    fill_with(requests, &scalar_rounds)
}

pub(crate) fn fill_with(requests: &Requests, rounds: &impl Rounds) -> Option<ComponentTrace> {
    requests.permutations.first()?;
    // In order of first use, so that a segment always gives the same trace.
    let (mut inputs, mut uses): ([Vec<u64>; 12], Vec<u64>) = Default::default();
    let mut positions = HashMap::with_capacity(requests.permutations.len());
    for input in &requests.permutations {
        let position = *positions.entry(input).or_insert_with(|| {
            inputs.iter_mut().zip(input).for_each(|(column, &element)| column.push(element));
            uses.push(0);
            uses.len() - 1
        });
        uses[position] += 1;
    }
    // The idle row permutes zeros.
    inputs.iter_mut().chain([&mut uses]).for_each(|column| column.push(0));

    let states = rounds(inputs.each_ref().map(Vec::as_slice));
    // The columns of `Row { states, uses }`, built whole so that vectors can work on them.
    let columns = inputs.into_iter().chain(states).chain([uses]).collect();
    Some(ComponentTrace { component: Component::Permutation, columns })
}

/// [`Rounds`], one permutation at a time. The prover has the same on vectors.
pub(crate) fn scalar_rounds(inputs: [&[u64]; 12]) -> Vec<Vec<u64>> {
    let rounds = |row: usize| -> [[u64; 12]; ROUNDS] {
        let mut state = inputs.map(|column| Felt::new(column[row]));
        std::array::from_fn(|round| {
            state = rpo::round(state, round);
            state.map(|element| element.as_int())
        })
    };
    ComponentTrace::from_fn(Component::Permutation, inputs[0].len(), rounds).columns
}
