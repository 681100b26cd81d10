//! The traces of SHA-512: its calls, their rounds, and the functions on bits.

use std::{array, iter::zip};

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        sha512::{
            BLOCK_SLOT, BLOCK_WORDS, Row, STATE_SLOT, STATE_WORDS,
            mix::{self, Sha512Mix},
            rounds::{self, PERIOD, ROUNDS, Sha512Block, Sha512Start},
        },
    },
};
use septet_core::accelerator::SHA512;

use super::{
    execute::{compress, halves, join, words},
    round::{Compression, add},
};
use crate::{
    components::limbs::split,
    fill::{ComponentTrace, Requests, accelerated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the calls.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let calls: Vec<_> = accelerated(&requests.delegations, SHA512).copied().collect();
    requests.rows(Component::Sha512, &calls, |call, requests| {
        let state = words(&segment.words_at::<STATE_WORDS>(call.clk, STATE_SLOT));
        let block = words(&segment.words_at::<BLOCK_WORDS>(call.clk, BLOCK_SLOT));
        requests.ask(Sha512Start { clk: call.clk, state });
        requests.ask(Sha512Block { clk: call.clk, block });

        let sums = compress(state, block);
        let carries = array::from_fn(|i| {
            let reached = halves(join(sums[i]).wrapping_sub(join(state[i])));
            add([state[i], reached]).1
        });
        let limbs = [state, sums].map(|words| words.map(|word| word.map(|half| split(&[half]))));
        limbs.write(&mut |limb| requests.ranges.push(limb as u16));
        Row { request: call.into(), state: limbs[0], block, sums: limbs[1], carries }
    })
}

/// The [`Filler`](crate::fill::Filler) of the rounds.
pub fn fill_rounds(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let mut rows = Vec::new();
    for (start, block) in zip(requests.take(), requests.take()) {
        let (Sha512Start { clk, state }, Sha512Block { block, .. }) = (start, block);
        let mut compression = Compression { clk, round: 0, state, schedule: block };
        for _ in 0..ROUNDS {
            let row = compression.step();
            for (mixer, (words, result)) in zip(0.., zip(row.operands(), row.mixed)) {
                requests.ask(Sha512Mix { mixer, words, result });
            }
            row.carries.write(&mut |carry| requests.ranges.push(carry as u16));
            rows.push(row);
        }
        rows.extend([rounds::Row::zeroed(); PERIOD - ROUNDS]);
    }
    row_for_each(Component::Sha512Rounds, &rows, rounds::Row::zeroed(), |&row| row)
}

/// The [`Filler`](crate::fill::Filler) of the functions on bits: a row for each lookup.
pub fn fill_mixes(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let row = |fact: &Sha512Mix<u64>| mix::Row {
        bits: fact.words.map(join).map(|word| array::from_fn(|bit| word >> bit & 1)),
        uses: array::from_fn(|mixer| (fact.mixer == mixer as u64).into()),
    };
    row_for_each(Component::Sha512Mix, &requests.take(), mix::Row::zeroed(), row)
}
