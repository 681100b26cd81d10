//! The traces of Keccak: its rounds, and the sheets and planes that they look up.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        keccak::{
            DIGITS, Lane, PERIOD, ROUND_CONSTANTS, ROUNDS, Row, Sheet, WORDS,
            chi::{self, KeccakChi},
            plane,
            theta::{self, KeccakTheta},
        },
        request::Request,
    },
    messages::Bitwise,
};
use septet_core::accelerator::KECCAK;

use super::execute::{Round, halves, join, state};
use crate::{
    MemoryWord,
    fill::{ComponentTrace, Requests, accelerated, row_for_each, rows_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the rounds.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let calls: Vec<_> = accelerated(&requests.delegations, KECCAK)
        .map(|call| rows(call.into(), &segment.words_at(call.clk, 0)))
        .collect();
    for rows in &calls {
        for (pair, constant) in rows.windows(2).zip(ROUND_CONSTANTS) {
            list_lookups(&pair[0], &pair[1], constant, requests);
        }
    }
    rows_for_each(Component::Keccak, &calls, |&rows| rows)
}

/// The rows of a call that finds these words.
pub fn rows(request: Request<u64>, words: &[MemoryWord; WORDS]) -> [Row<u64>; PERIOD] {
    let mut rows = [Row::zeroed(); PERIOD];
    let mut state = state(words);
    for (index, row) in rows[..=ROUNDS].iter_mut().enumerate() {
        row.request = request;
        row.lanes = Cells::from_cells(words.to_cells());
        row.lanes[..state.len()].copy_from_slice(&state.map(halves));
        let Some(&constant) = ROUND_CONSTANTS.get(index) else { break };
        let round = Round::new(&state);
        row.sheets = array::from_fn(|x| Sheet {
            parity: halves(round.parities[x]),
            rotated_parity: halves(round.parities[x].rotate_left(1)),
            effect: halves(round.effects[x]),
            mixed: round.mixed[x].map(halves),
        });
        row.corner = halves(round.before_iota[0]);
        state = round.finish(constant);
    }
    rows
}

fn list_lookups(now: &Row<u64>, next: &Row<u64>, constant: u64, requests: &mut Requests) {
    let xors = |left: Lane<u64>, right: Lane<u64>| {
        let xor = |left, right| Bitwise { is_xor: 1, left, right, result: left ^ right };
        [xor(left[0], right[0]), xor(left[1], right[1])]
    };
    for (x, Sheet { parity, rotated_parity, effect, mixed }) in now.sheets.into_iter().enumerate() {
        let (left, right) = (now.sheets[(x + 4) % 5], now.sheets[(x + 1) % 5]);
        requests.bitwise.extend(xors(left.parity, right.rotated_parity));
        let (lanes, x) = (array::from_fn(|y| now.lanes[x + 5 * y]), x as u64);
        requests.ask(KeccakTheta { x, lanes, parity, rotated_parity, effect, mixed });
    }
    let mut lanes = next.lanes;
    lanes[0] = now.corner;
    for (y, &output) in lanes.as_chunks().0.iter().enumerate() {
        let input = plane(&now.sheets.map(|sheet| sheet.mixed), y);
        requests.ask(KeccakChi { input, output });
    }
    requests.bitwise.extend(xors(now.corner, halves(constant)));
}

/// The [`Filler`](crate::fill::Filler) of steps θ and ρ.
pub fn fill_theta(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let facts: Vec<KeccakTheta<u64>> = requests.take();
    row_for_each(Component::KeccakTheta, &facts, Cells::zeroed(), |fact| theta::Row {
        is_x: [1, 2, 3, 4].map(|x| (x == fact.x).into()),
        lanes: fact.lanes.map(digits),
        parity: digits(fact.parity),
        effect: digits(fact.effect),
        uses: 1,
    })
}

/// The [`Filler`](crate::fill::Filler) of step χ.
pub fn fill_chi(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let facts: Vec<KeccakChi<u64>> = requests.take();
    row_for_each(Component::KeccakChi, &facts, Cells::zeroed(), |fact| chi::Row {
        input: fact.input.map(digits),
        output: fact.output,
        uses: 1,
    })
}

fn digits(lane: Lane<u64>) -> [u64; DIGITS] {
    let lane = join(lane);
    array::from_fn(|digit| lane >> (2 * digit) & 3)
}
