//! Wrong states from SHA-512's compression function, and states from what is no state or block.

use std::{array, iter::zip};

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        limbs::BASE,
        sha512::{
            BLOCK_WORDS, Row, STATE_WORDS,
            mix::{self, Mixer},
            rounds::{self, PERIOD, ROUNDS, Sha512End},
            swap_pairs,
        },
    },
};
use septet_core::{Felt, Opcode::Accel, Operation, accelerator::SHA512};
use septet_kit::{
    Run,
    corpus::{accel, noise, storing},
    message, minus, over, plus, span,
};
use septet_processor::{
    components::{
        limbs::split,
        sha512::{Compression, join},
    },
    trace::ComponentTrace,
};

use super::{Account, Forgery, MemberForgery};

type Round = rounds::Row<u64>;

const LAST: usize = ROUNDS - 1;
const WIDE: u64 = 1 << 32;
/// The variable that no round splits into bits before it is gone.
const H: usize = 7;

fn start() -> Compression {
    let (state, schedule) = (Cells::from_cells(noise(0, 16)), Cells::from_cells(noise(16, 32)));
    Compression { clk: 0, round: 0, state, schedule }
}

/// The rows of a block. `stray` may change the variables before each round.
fn rounds(mut compression: Compression, stray: impl Fn(&mut Compression)) -> Vec<Round> {
    let round = |_| {
        stray(&mut compression);
        compression.step()
    };
    (0..ROUNDS).map(round).chain([Round::zeroed(); PERIOD - ROUNDS]).collect()
}

fn trace(rounds: &[Round]) -> ComponentTrace {
    ComponentTrace::from_rows(Component::Sha512Rounds, &[rounds, &[Round::zeroed()]].concat())
}

/// Adds the state of a call to the variables that it gets back.
fn feed_forward(row: &mut Row<u64>, end: Sha512End<u64>) {
    for (i, (state, end)) in zip(row.state, end.state).enumerate() {
        let [low, high] = [0, 1].map(|h| plus(state[h][0] + state[h][1] * BASE, end[h]));
        let sums = [low, high + low / WIDE];
        (row.sums[i], row.carries[i]) = (sums.map(|sum| split(&[sum])), sums.map(|sum| sum / WIDE));
    }
}

/// The run in which a call on `start`, whatever that holds, ends as these rounds and its row say.
fn forge(start: Compression, mut rounds: Vec<Round>, edit: impl FnOnce(&mut Row<u64>)) -> Run {
    let state = start.state.map(|word| word.map(|half| [half % BASE, half / BASE]));
    let mut row = Row { state, block: start.schedule, ..Row::zeroed() };
    feed_forward(&mut row, message(&trace(&rounds), LAST));
    edit(&mut row);

    let elements = [swap_pairs(start.state).to_cells(), swap_pairs(start.schedule).to_cells()];
    let block = STATE_WORDS as u64;
    let case = span([storing(0, &elements.concat()), vec![accel(SHA512)]].concat()).on(&[0, block]);
    // The interpreter works on a harmless state and block instead.
    let leaves = [(0, 0), (1, block + BLOCK_WORDS as u64)];
    let mut run = case.pretend(Accel, &[(0, 100), (1, 200)], &leaves);
    row.request = run.request(Accel);
    rounds.iter_mut().for_each(|round| round.clk = row.request.clk);
    run.replace(ComponentTrace::from_rows(Component::Sha512, &[row, Row::zeroed()]));
    run.replace(trace(&rounds)).follow().clone()
}

/// The run with a wrong state, from rounds that stray and are then edited.
fn wrong_state(stray: impl Fn(&mut Compression), edit: impl FnOnce(&mut [Round])) -> Run {
    let (honest, mut forged) = (rounds(start(), |_| ()), rounds(start(), stray));
    edit(&mut forged);
    let end = |rounds: &[Round]| message::<Sha512End<u64>>(&trace(rounds), LAST).state;
    assert_ne!(end(&forged), end(&honest));
    forge(start(), forged, |_| ())
}

/// One bit of the variables changes before round 20.
fn flipping(half: impl Fn(&mut Compression) -> &mut u64) -> Run {
    let stray = |now: &mut Compression| {
        let flip = u64::from(now.round == 20);
        *half(now) ^= flip;
    };
    wrong_state(stray, |_| ())
}

/// A half of the state or the block is 2^32.
fn wide(half: impl FnOnce(&mut Compression) -> &mut u64) -> Run {
    let mut start = start();
    *half(&mut start) = WIDE;
    forge(start, rounds(start, |_| ()), |_| ())
}

fn wide_h() -> Run {
    wide(|start| &mut start.state[H][0])
}

/// The last round chooses by digits that spell `g` and are no bits.
fn respelled_choice() -> Run {
    let [e, f, g] = rounds(start(), |_| ())[LAST].operands()[Mixer::Choice as usize].map(join);
    let bits = [e, f, g].map(|word| array::from_fn(|bit| word >> bit & 1));
    let mut row = mix::Row { bits, uses: [0; 3] };
    // This bit of `g` is chosen, and the next is not.
    let at = (0..31).find(|at| e >> at & 3 == 2).unwrap();
    row.bits[2][at] += 2;
    row.bits[2][at + 1] = plus(row.bits[2][at + 1], minus(1));
    let gain = |rounds: &mut [Round]| rounds[LAST].mixed[Mixer::Choice as usize][0] += 2 << at;
    let mut run = wrong_state(|_| (), gain);
    run.edit_rows(Component::Sha512Mix, |rows| rows.insert(0, row)).follow().clone()
}

/// Each of two calls takes what the rounds of the other give back.
fn swapped_calls() -> Run {
    let second = [50, 60].map(|pointer| Operation::push(Felt::new(pointer)));
    let calls = [&storing(0, &noise(0, 48))[..], &[accel(SHA512)], &second, &[accel(SHA512)]];
    let mut run = span(calls.concat()).on(&[0, 4]).run();
    let ends = [PERIOD + LAST, LAST].map(|row| message(run.trace(Component::Sha512Rounds), row));
    run.edit_rows(Component::Sha512, |rows: &mut Vec<Row<u64>>| {
        zip(rows, ends).for_each(|(row, end)| feed_forward(row, end));
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("sha512/carry_is_binary", || {
        forge(start(), rounds(start(), |_| ()), |row| {
            row.sums[0][1][0] -= 1;
            row.carries[0][1] = plus(row.carries[0][1], over(1, WIDE));
        })
    }),
    // Two rows cancel but for how they spell a half, and so take back the range check of 2^16.
    ("sha512/activity_is_binary", || {
        let spelling = |(is_active, limbs)| {
            let mut row = Row::<u64>::zeroed();
            (row.request.is_active, row.state[H][0]) = (is_active, limbs);
            row
        };
        let pair = [(1, [0, 1]), (minus(1), [BASE, 0])].map(spelling);
        wide_h().edit_rows(Component::Sha512, |rows| drop(rows.splice(..0, pair))).follow().clone()
    }),
    // Two blocks do the same, with a carry that nothing else reads.
    ("sha512_rounds/activity_is_binary", || {
        let [taken, mut taken_back] = [(); 2].map(|()| rounds(start(), |_| ()));
        taken_back.iter_mut().for_each(|round| round.is_active = minus(1));
        taken_back[LAST].carries[2][1] = BASE;
        let pair = [taken, taken_back].concat();
        let mut run = wide_h();
        run.edit_rows(Component::Sha512Rounds, |rows| drop(rows.splice(..0, pair))).follow().clone()
    }),
    // The block pauses, and resumes on other variables.
    ("sha512_rounds/activity_is_kept", || {
        let pause = |rounds: &mut [Round]| {
            rounds[1..LAST].iter_mut().for_each(|round| round.is_active = 0);
            rounds[LAST].state[H][0] ^= 1;
        };
        wrong_state(|_| (), pause)
    }),
    ("sha512_rounds/cycle_is_kept", || {
        let mut run = swapped_calls();
        run.edit_rows(Component::Sha512Rounds, |rows: &mut Vec<Round>| {
            (rows[LAST].clk, rows[PERIOD + LAST].clk) = (rows[PERIOD].clk, rows[0].clk);
        });
        run
    }),
    ("sha512_mix/bit_is_binary", respelled_choice),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("sha512_rounds/round_is_applied", 0..16, |at| flipping(|now| &mut now.state[at / 2][at % 2])),
    ("sha512_rounds/schedule_moves_up", 0..32, |at| {
        flipping(|now| &mut now.schedule[at / 2][at % 2])
    }),
];

pub const ACCOUNT: Account =
    Account { forgeries: FORGERIES, member_forgeries: MEMBER_FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    forge(start(), rounds(start(), |_| ()), |_| ()).assert_accepted();
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

#[test]
fn a_wide_cell_in_the_sha512_state_cannot_be_proved() {
    for at in [6, 7, 14, 15] {
        let run = wide(|start| &mut start.state[at / 2][at % 2]);
        run.assert_refused_by(&["bus/Range16"]);
    }
}

#[test]
fn a_wide_cell_in_a_sha512_block_cannot_be_proved() {
    for at in 0..32 {
        wide(|start| &mut start.schedule[at / 2][at % 2]).assert_refused_by(&["bus/Sha512Mix"]);
    }
}

#[test]
fn a_sha512_round_cannot_carry_a_fraction() {
    for word in 0..2 {
        let edit = |rounds: &mut [Round]| {
            let carry = &mut rounds[LAST].carries[word][1];
            *carry = plus(*carry, over(1, WIDE));
        };
        wrong_state(|_| (), edit).assert_refused_by(&["bus/Range16"]);
    }
}

#[test]
fn a_sha512_round_cannot_make_up_a_function_of_bits() {
    for mixer in [Mixer::Majority, Mixer::Choice] {
        let edit = |rounds: &mut [Round]| rounds[LAST].mixed[mixer as usize][0] += 1;
        wrong_state(|_| (), edit).assert_refused_by(&["bus/Sha512Mix"]);
    }
}

#[test]
fn a_sha512_state_cannot_keep_its_carry() {
    let keep_carries = |row: &mut Row<u64>| {
        for (sum, carries) in zip(&mut row.sums, &mut row.carries) {
            sum[1][1] += std::mem::take(&mut carries[1]) * BASE;
        }
    };
    forge(start(), rounds(start(), |_| ()), keep_carries).assert_refused_by(&["bus/Range16"]);
}

#[test]
fn two_sha512_calls_cannot_swap_their_results() {
    swapped_calls().assert_refused_by(&["bus/Sha512End"]);
}
