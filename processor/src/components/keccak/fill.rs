//! The traces of Keccak: its calls, and their rounds.

use std::{array, iter::zip};

use rayon::prelude::*;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        keccak::{
            LANES, WORDS,
            rounds::{
                self, CALLS_PER_PERIOD, KeccakQuarter, PERIOD, QUARTERS, ROWS_PER_CALL, limb,
            },
            state::{self, Limb},
        },
        request::Request,
        spread::{BITS, dense, sparse},
    },
};
use septet_core::accelerator::KECCAK;

use super::{
    execute::{State, halves, permute, state},
    step::Step,
};
use crate::{
    MemoryWord,
    fill::{ComponentTrace, Requests, StringUses, accelerated, rows_for_each},
    segment::{CHUNK_ROWS, Segment},
};

/// The [`Filler`](crate::fill::Filler) of the calls.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let calls: Vec<_> = accelerated(&requests.delegations, KECCAK)
        .map(|call| (Request::from(call), segment.words_at(call.clk, 0)))
        .collect();
    let results: Vec<_> = calls.par_iter().map(|(_, words)| permute(state(words))).collect();
    let calls: Vec<_> = zip(calls, results).collect();
    for ((request, words), after) in &calls {
        let before = state(words);
        for quarter in 0..QUARTERS {
            let limbs = before.map(|lane| sparse(limb(lane, quarter)));
            requests.ask(KeccakQuarter { clk: request.clk, position: quarter as u64, limbs });
            for &lane in before.iter().chain(after) {
                requests.strings.add_spread(BITS, limb(lane, quarter));
            }
        }
    }
    rows_for_each(Component::KeccakState, &calls, |((request, words), after)| {
        state_rows(*request, words, after)
    })
}

/// The rows of a call that finds `words` and leaves the state `after`.
pub fn state_rows(
    request: Request<u64>,
    words: &[MemoryWord; WORDS],
    after: &State,
) -> [state::Row<u64>; state::PERIOD] {
    let (before, _) = words.as_flattened().as_chunks::<2>();
    // The high limb takes all that is left, so the limbs spell even a half that is too large.
    let limbs = |half: u64| {
        [half % (1 << BITS), half >> BITS].map(|dense| Limb { dense, sparse: sparse(dense as u16) })
    };
    array::from_fn(|row| {
        let lane = |lane: usize| if row < 2 { before[lane] } else { halves(after[lane]) };
        let halves = array::from_fn(|index| limbs(lane(index)[row % 2]));
        state::Row { request, halves, spare: before[LANES] }
    })
}

/// The [`Filler`](crate::fill::Filler) of the rounds.
pub fn fill_rounds(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let quarters: Vec<KeccakQuarter<u64>> = requests.take();
    let (calls, _) = quarters.as_chunks::<QUARTERS>();
    let last = calls.len().checked_sub(1)?;

    let shares =
        calls.par_chunks(calls.len().div_ceil(rayon::current_num_threads())).map(|calls| {
            let mut uses = StringUses::default();
            calls.iter().flat_map(steps).for_each(|step| step.count_lookups(&mut uses));
            uses
        });
    shares.collect::<Vec<_>>().into_iter().for_each(|uses| requests.strings.extend(uses));

    const { assert!(CHUNK_ROWS.is_multiple_of(PERIOD)) };
    let end = last / CALLS_PER_PERIOD * PERIOD + (last % CALLS_PER_PERIOD + 1) * ROWS_PER_CALL;
    let (trace, _) = ComponentTrace::from_chunks(Component::KeccakRounds, end + 1, |range| {
        let mut rows = Vec::with_capacity(CHUNK_ROWS);
        let periods = calls.chunks(CALLS_PER_PERIOD).skip(range.start / PERIOD);
        for period in periods.take(CHUNK_ROWS / PERIOD) {
            rows.resize(rows.len().next_multiple_of(PERIOD), rounds::Row::zeroed());
            for call in period {
                steps(call).for_each(|step| rows.extend(step.rows(call[0].clk)));
            }
        }
        rows.resize(range.len(), rounds::Row::zeroed());
        (rows, ())
    });
    Some(trace)
}

/// The steps of the call that starts on these quarters.
fn steps(call: &[KeccakQuarter<u64>; QUARTERS]) -> impl Iterator<Item = Step> + use<> {
    let lane = |lane: usize| {
        call.iter().rfold(0, |high, quarter| high << BITS | u64::from(dense(quarter.limbs[lane])))
    };
    Step::new(0, array::from_fn(lane)).onwards()
}
