//! The traces of SHA-256: its calls and their rounds.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        sha256::{
            Row, UNSPLIT,
            rounds::{self, Sha256Start},
        },
    },
};
use septet_core::accelerator::SHA256;

use super::execute::{Compression, start, sums};
use crate::{
    components::limbs::split,
    fill::{ComponentTrace, Requests, accelerated, row_for_each, rows_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the calls.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let (mut rows, mut starts) = (Vec::new(), Vec::new());
    for call in accelerated(&requests.delegations, SHA256) {
        let start = start(call.clk, &call.before, &segment.words_at(call.clk, 0));
        let sums = sums(&start);
        let row = Row {
            request: call.into(),
            unsplit: UNSPLIT.map(|cell| split(&[call.before[cell]])),
            block: start.block,
            sums: sums.map(|sum| split(&[sum])),
            carries: sums.map(|sum| sum >> 32),
        };
        let limbs = row.unsplit.iter().chain(&row.sums).flatten();
        requests.ranges.extend(limbs.map(|&limb| limb as u16));
        starts.push(start);
        rows.push(row);
    }
    starts.into_iter().for_each(|start| requests.ask(start));
    row_for_each(Component::Sha256, &rows, Row::zeroed(), |&row| row)
}

/// The [`Filler`](crate::fill::Filler) of the rounds.
pub fn fill_rounds(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    rows_for_each(Component::Sha256Rounds, &requests.take(), rows)
}

fn rows(start: &Sha256Start<u64>) -> [rounds::Row<u64>; rounds::ROUNDS] {
    let mut compression = Compression::new(start);
    array::from_fn(|_| row(start.clk, &mut compression))
}

/// Does a round, and returns its row.
pub fn row(clk: u64, compression: &mut Compression) -> rounds::Row<u64> {
    let bits = |word: u32| array::from_fn(|bit| u64::from(word >> bit & 1));
    let Compression { state: [a, b, c, d, e, f, g, h], queue, .. } = *compression;
    let [a_carry, e_carry] = compression.step();
    rounds::Row {
        is_active: 1,
        clk,
        abc: [a, b, c].map(bits),
        d: d.into(),
        efg: [e, f, g].map(bits),
        h: h.into(),
        w: bits(queue[0] as u32),
        queue,
        w_carry: queue[0] >> 32,
        a_carry,
        e_carry,
    }
}
