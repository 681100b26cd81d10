//! Wrong digests from SHA-256's compression function, and digests of what is no state or block.

use std::{array, iter::zip};

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        limbs::BASE,
        sha256::{
            BLOCK_WORDS, POINTER, Row, UNSPLIT,
            rounds::{self, ROUNDS, Sha256End, Sha256Start},
        },
    },
};
use septet_core::{
    Opcode::{Accel, SwapDW},
    accelerator::SHA256,
};
use septet_kit::{
    Lie, Run,
    corpus::{accel, noise, storing},
    excess, message, minus, over, plus, span,
};
use septet_processor::{
    components::{self, limbs::split, sha256::Compression},
    trace::ComponentTrace,
};

use super::{Account, Forgery, Redundancy};

type Start = Sha256Start<u64>;
type Round = rounds::Row<u64>;

const LAST: usize = ROUNDS - 1;
const WIDE: u64 = 1 << 32;

fn start() -> Start {
    Start { clk: 0, ..Start::from_cells(noise(0, 25)) }
}

/// The rounds from `start`. `stray` may change the variables before each.
fn rounds(start: &Start, stray: impl Fn(&mut Compression)) -> Vec<Round> {
    let mut compression = Compression::new(start);
    let round = |_| {
        stray(&mut compression);
        components::sha256::row(start.clk, &mut compression)
    };
    (0..ROUNDS).map(round).collect()
}

fn trace(rounds: &[Round]) -> ComponentTrace {
    ComponentTrace::from_rows(Component::Sha256Rounds, &[rounds, &[Round::zeroed()]].concat())
}

/// Adds the state of a call to the variables that it gets back.
fn feed_forward(row: &mut Row<u64>, end: Sha256End<u64>) {
    let sums: [u64; 8] = array::from_fn(|i| plus(row.request.before[i], end.state[i]));
    (row.sums, row.carries) = (sums.map(|sum| split(&[sum])), sums.map(|sum| sum >> 32));
}

fn digest(row: &Row<u64>) -> Vec<(usize, u64)> {
    row.sums.iter().map(|[low, high]| low + high * BASE).enumerate().collect()
}

/// The run in which a call on `start`, whatever that holds, ends as these rounds and its row say.
fn forge(start: Start, mut rounds: Vec<Round>, edit: impl FnOnce(&mut Row<u64>)) -> Run {
    let mut row = Row { block: start.block, ..Row::zeroed() };
    row.request.before[..POINTER].copy_from_slice(&start.state);
    row.unsplit = UNSPLIT.map(|cell| [start.state[cell] % BASE, start.state[cell] / BASE]);
    feed_forward(&mut row, message(&trace(&rounds), LAST));
    edit(&mut row);

    let elements: [u64; 16] = array::from_fn(|i| start.block[i ^ 3]);
    let case = span([storing(0, &elements), vec![accel(SHA256)]].concat()).on(&start.state);
    // The interpreter works on a harmless state and block instead.
    let finds: Vec<_> = (0..=POINTER).map(|cell| (cell, 100)).collect();
    let leaves = [digest(&row), vec![(POINTER, BLOCK_WORDS)]].concat();
    let mut run = case.pretend(Accel, &finds, &leaves);
    row.request = run.request(Accel);
    rounds.iter_mut().for_each(|round| round.clk = row.request.clk);
    run.replace(ComponentTrace::from_rows(Component::Sha256, &[row, Row::zeroed()]));
    run.replace(trace(&rounds)).follow().clone()
}

/// The run with a wrong digest, from rounds that stray and are then edited.
fn wrong_digest(stray: impl Fn(&mut Compression), edit: impl FnOnce(&mut [Round])) -> Run {
    let (honest, mut forged) = (rounds(&start(), |_| ()), rounds(&start(), stray));
    edit(&mut forged);
    let [honest, forged] = [honest, forged].map(|rounds| forge(start(), rounds, |_| ()));
    assert_ne!(forged.outputs(), honest.outputs());
    forged
}

fn in_last_round(edit: fn(&mut Round)) -> Run {
    wrong_digest(|_| (), |rounds| edit(&mut rounds[LAST]))
}

/// Spells the same word with digits that are no bits.
fn respell(bits: &mut [u64; 32]) {
    for [low, high] in bits[..12].as_chunks_mut().0 {
        (*low, *high) = (*low + 2, plus(*high, minus(1)));
    }
}

/// A cell of the state is 2^32. If that is `d` or `h`, the first round's carries absorb it.
fn wide_state(cell: usize, edit: fn(&mut Row<u64>)) -> Run {
    let mut start = start();
    start.state[cell] = WIDE;
    let mut rounds = rounds(&start, |_| ());
    let first = &mut rounds[0];
    (first.d, first.h) = (start.state[3], start.state[7]);
    first.a_carry += first.h / WIDE;
    first.e_carry += (first.d / WIDE) + (first.h / WIDE);
    forge(start, rounds, edit)
}

fn wide_block(index: usize) -> Run {
    let mut start = start();
    start.block[index] += WIDE;
    forge(start, rounds(&start, |_| ()), |_| ())
}

/// Each of two calls takes what the rounds of the other give back.
fn swapped_calls() -> Run {
    let case = span([accel(SHA256), SwapDW.into(), accel(SHA256)]).on(&noise(0, 16));
    let honest = case.run();
    let ends = [ROUNDS + LAST, LAST].map(|row| message(honest.trace(Component::Sha256Rounds), row));
    let lies = [0, 1].map(|call| {
        let mut row = honest.trace(Component::Sha256).row(call);
        feed_forward(&mut row, ends[call]);
        (row.request.clk, Lie { leaves: digest(&row), ..Lie::default() })
    });
    let mut run = case.lies(&lies).unwrap();
    run.follow().edit_rows(Component::Sha256, |rows: &mut Vec<Row<u64>>| {
        zip(rows, ends).for_each(|(row, end)| feed_forward(row, end));
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("sha256/state_is_split", || wide_state(3, |row| row.unsplit[0] = [0, 0])),
    ("sha256/carry_is_binary", || {
        forge(start(), rounds(&start(), |_| ()), |row| {
            row.sums[0][0] -= 1;
            row.carries[0] = plus(row.carries[0], over(1, WIDE));
        })
    }),
    // Two rows cancel but for how they spell `d`, and so take back the range check of 2^16.
    ("sha256/activity_is_binary", || {
        let mut run = wide_state(3, |_| ());
        run.edit_rows(Component::Sha256, |rows: &mut Vec<Row<u64>>| {
            let spelling = |(is_active, limbs)| {
                let mut row = Row::<u64>::zeroed();
                (row.request.is_active, row.request.before[3]) = (is_active, BASE);
                row.unsplit[0] = limbs;
                row
            };
            rows.splice(..0, [(1, [0, 1]), (minus(1), [BASE, 0])].map(spelling));
        });
        run.follow().clone()
    }),
    // The block pauses, and resumes on other variables.
    ("sha256_rounds/activity_is_kept", || {
        let pause = |rounds: &mut [Round]| {
            rounds[1..LAST].iter_mut().for_each(|round| round.is_active = 0);
            rounds[LAST].h ^= 1;
        };
        wrong_digest(|_| (), pause)
    }),
    ("sha256_rounds/cycle_is_kept", || {
        let mut run = swapped_calls();
        run.edit_rows(Component::Sha256Rounds, |rows: &mut Vec<Round>| {
            (rows[LAST].clk, rows[ROUNDS + LAST].clk) = (rows[ROUNDS].clk, rows[0].clk);
        });
        run
    }),
    ("sha256_rounds/abc_bit_is_binary", || in_last_round(|round| respell(&mut round.abc[2]))),
    ("sha256_rounds/efg_bit_is_binary", || in_last_round(|round| respell(&mut round.efg[2]))),
    // The last word that is a term of another.
    ("sha256_rounds/w_bit_is_binary", || {
        const ROUND: usize = LAST - 2;
        let edit = |rounds: &mut [Round]| respell(&mut rounds[ROUND].w);
        let mut trial = rounds(&start(), |_| ());
        edit(&mut trial);
        let excess = excess(&trace(&trial), ROUND, "sha256_rounds/queue_moves_up");
        let stray = |now: &mut Compression| {
            if now.round == ROUND + 1 {
                now.queue = array::from_fn(|i| plus(now.queue[i], minus(excess[i])));
            }
        };
        wrong_digest(stray, edit)
    }),
    ("sha256_rounds/word_is_split", || in_last_round(|round| round.w[0] ^= 1)),
    ("sha256_rounds/w_carry_is_small", || {
        in_last_round(|round| {
            let lost = if round.w[0] == 1 { 1 } else { minus(1) };
            round.w[0] ^= 1;
            round.w_carry = plus(round.w_carry, over(lost, WIDE));
        })
    }),
    ("sha256_rounds/message_has_no_carry", || wide_block(0)),
    ("sha256_rounds/queue_moves_up", || {
        wrong_digest(|now| now.queue[3] += u64::from(now.round == 20), |_| ())
    }),
    ("sha256_rounds/round_is_applied", || {
        wrong_digest(|now| now.state[0] ^= u32::from(now.round == 20), |_| ())
    }),
    ("sha256_rounds/a_carry_is_small", || {
        in_last_round(|round| round.a_carry = plus(round.a_carry, over(1, WIDE)))
    }),
    ("sha256_rounds/e_carry_is_small", || {
        in_last_round(|round| round.e_carry = plus(round.e_carry, over(1, WIDE)))
    }),
];

const REDUNDANT: &[Redundancy] = &[
    (
        "sha256_rounds/activity_is_binary",
        "any activity but zero turns every rule on, and weighs a start and its true end alike",
    ),
    (
        "sha256_rounds/last_row_is_idle",
        "a block that is cut short takes a start and gives no end, but calls need as many of each",
    ),
];

pub const ACCOUNT: Account =
    Account { forgeries: FORGERIES, redundant: REDUNDANT, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn a_wide_cell_in_the_sha256_state_cannot_be_proved() {
    for cell in 0..POINTER {
        let who = if UNSPLIT.contains(&cell) { "bus/Range16" } else { "bus/Sha256Start" };
        wide_state(cell, |_| ()).assert_refused_by(&[who]);
    }
}

#[test]
fn a_wide_cell_in_a_sha256_block_cannot_be_proved() {
    for index in 0..16 {
        wide_block(index).assert_refused_by(&["sha256_rounds/message_has_no_carry"]);
    }
}

#[test]
fn a_sha256_digest_cannot_keep_its_carry() {
    let keep_carries = |row: &mut Row<u64>| {
        zip(&mut row.sums, row.carries).for_each(|(sum, carry)| sum[1] += carry * BASE);
        row.carries = [0; 8];
    };
    forge(start(), rounds(&start(), |_| ()), keep_carries).assert_refused_by(&["bus/Range16"]);
}

#[test]
fn two_sha256_calls_cannot_swap_their_results() {
    swapped_calls().assert_refused_by(&["bus/Sha256End"]);
}

#[test]
fn a_sha256_block_cannot_end_with_its_table() {
    let mut run = forge(start(), rounds(&start(), |_| ()), |_| ());
    run.edit_rows(Component::Sha256Rounds, |rows: &mut Vec<Round>| rows.truncate(ROUNDS));
    run.unpadded.insert(Component::Sha256Rounds);
    run.assert_refused_by(&["bus/Sha256End", "sha256_rounds/last_row_is_idle"]);
}
