//! Wrong states after Keccak-f, and permutations of what is no state.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        keccak::{DIGITS, PERIOD, ROUND_CONSTANTS, ROUNDS, Row, Sheet, WORDS, chi, plane, theta},
        request::Request,
    },
};
use septet_core::{
    Opcode::{Accel, Drop, U32Xor},
    accelerator::KECCAK,
};
use septet_kit::{
    Case, Run,
    corpus::{accel, storing},
    excess, minus, plus, span,
};
use septet_processor::{
    components::{
        self,
        keccak::{Round, State, halves, state},
    },
    trace::ComponentTrace,
};

use super::{Account, Forgery, MemberForgery, MemberRedundancy, Redundancy};

type Words = [[u64; 4]; WORDS];

const LAST: usize = ROUNDS - 1;

/// The state with these lanes, by index, and zeros elsewhere.
fn lanes(set: &[(usize, u64)]) -> State {
    array::from_fn(|index| set.iter().find(|lane| lane.0 == index).map_or(0, |lane| lane.1))
}

fn words(state: State) -> Words {
    Cells::from_cells(state.map(halves).to_cells())
}

fn permuting(words: Words) -> Case {
    span([storing(0, words.as_flattened()), vec![accel(KECCAK)]].concat()).on(&[0])
}

/// The run in which a call on `words`, whatever they hold, starts with this round.
fn forge(words: Words, mut round: Round) -> Run {
    // The interpreter permutes fresh memory instead.
    let mut run = permuting(words).pretend(Accel, &[(0, 100)], &[(0, 0)]);
    let mut rows = components::keccak::rows(run.request(Accel), &words).to_vec();
    rows[0].lanes = Cells::from_cells(words.to_cells());
    for (index, constant) in ROUND_CONSTANTS.into_iter().enumerate() {
        rows[index].sheets = array::from_fn(|x| Sheet {
            parity: halves(round.parities[x]),
            rotated_parity: halves(round.parities[x].rotate_left(1)),
            effect: halves(round.effects[x]),
            mixed: round.mixed[x].map(halves),
        });
        rows[index].corner = halves(round.before_iota[0]);
        let state = round.finish(constant);
        rows[index + 1].lanes[..state.len()].copy_from_slice(&state.map(halves));
        round = Round::new(&state);
    }
    rows.push(Row::zeroed());
    run.replace(ComponentTrace::from_rows(Component::Keccak, &rows)).follow().clone()
}

/// The round on `state`, but with this as lane `y` of sheet `x` after steps θ and ρ.
fn mixing_to(state: State, [x, y]: [usize; 2], lane: u64) -> Round {
    let mut round = Round::new(&state);
    round.mixed[x][y] = lane;
    round.before_iota = array::from_fn(|index| {
        let plane = plane(&round.mixed, index / 5);
        plane[index % 5] ^ (!plane[(index + 1) % 5] & plane[(index + 2) % 5])
    });
    round
}

/// Starts on `state` with a wrong round, and edits the row that vouches for its sheet `x`.
fn wrong_sheet(state: State, round: Round, x: usize, edit: fn(&mut theta::Row<u64>)) -> Run {
    assert_ne!(round.before_iota, Round::new(&state).before_iota);
    let digits = |y: usize| array::from_fn(|digit| (state[x + 5 * y] >> (2 * digit)) & 3);
    let sheet = (array::from_fn(|flag| u64::from(flag + 1 == x)), array::from_fn(digits));
    let mut run = forge(words(state), round);
    run.edit_rows(Component::KeccakTheta, |rows: &mut Vec<theta::Row<u64>>| {
        edit(rows.iter_mut().find(|row| (row.is_x, row.lanes) == sheet).unwrap());
    });
    run.follow().clone()
}

/// Permutes zeros, and edits the row that writes the state back.
fn wrong_write(edit: impl FnOnce(&mut Row<u64>)) -> Run {
    let mut run = permuting(Words::zeroed()).run();
    run.edit_rows(Component::Keccak, |rows: &mut Vec<Row<u64>>| edit(&mut rows[ROUNDS]));
    run.follow().clone()
}

/// Two more calls cancel, but that the negative one has a wrong corner in its last round. So it
/// vouches for a false plane, which the real call uses, and for a false `xor`, which the core does.
fn cancelling_calls() -> Run {
    let honest = components::keccak::rows(Cells::zeroed(), &Words::zeroed());
    let (corner, result) = (honest[LAST].corner[0] ^ 1, honest[ROUNDS].lanes[0][0]);
    let stack = [0, halves(ROUND_CONSTANTS[LAST])[0], corner];
    let case = span([accel(KECCAK), Drop.into(), U32Xor.into()]).on(&stack);
    let mut run = case.lie(U32Xor, &[(0, result)]);
    run.edit_rows(Component::Keccak, |rows: &mut Vec<Row<u64>>| {
        let positive = rows[..PERIOD].to_vec();
        rows[LAST].corner[0] = corner;
        let mut negative = rows[..PERIOD].to_vec();
        negative.iter_mut().for_each(|row| row.request.is_active = minus(1));
        rows[ROUNDS].lanes[0][0] ^= 1;
        rows.splice(..0, [positive, negative].concat());
    });
    run.follow().clone()
}

/// Spells a lane of the last round's second plane with other digits, and writes what comes of it.
fn respelled_plane() -> Run {
    const ROW: usize = 5 * LAST + 1;
    let mut run = permuting(Words::zeroed()).run();
    let trace = run.trace_mut(Component::KeccakChi);
    let mut row: chi::Row<u64> = trace.row(ROW);
    for [low, high] in row.input[0][..8].as_chunks_mut().0 {
        (*low, *high) = (*low + 4, plus(*high, minus(1)));
    }
    trace.set_row(ROW, row);
    let excess = excess(trace, ROW, "keccak_chi/output_matches_the_digits");
    assert_ne!(excess, [0; 10]);
    for (half, excess) in row.output.as_flattened_mut().iter_mut().zip(excess) {
        *half = plus(*half, minus(excess));
    }
    trace.set_row(ROW, row);
    run.edit_rows(Component::Keccak, |rows: &mut Vec<Row<u64>>| {
        rows[ROUNDS].lanes[5..10].copy_from_slice(&row.output);
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("keccak/activity_is_binary", cancelling_calls),
    // The state is written to another place, or not at all.
    ("keccak/request_is_kept", || wrong_write(|row| row.request.before[0] = 50)),
    ("keccak/request_is_kept", || wrong_write(|row| row.request.is_active = 0)),
    ("keccak/spare_lane_is_kept", || wrong_write(|row| row.lanes[25][1] = 7)),
    // The rotations of sheets 0 and 2, less that of sheet 1, pass for that of sheet 1.
    ("keccak_theta/sheet_flag_is_binary", || {
        let state = lanes(&[(21, 1)]);
        let round = mixing_to(state, [1, 4], (1 << 18) + (1 << 61) - (1 << 2));
        wrong_sheet(state, round, 1, |row| row.is_x = [minus(1), 1, 0, 0])
    }),
    // With an effect of 3, the lanes 8 and 7 come out as 0 and 15 would.
    ("keccak_theta/lane_digit_is_below_four", || {
        let round = Round::new(&lanes(&[(5, 15), (4, 3)]));
        wrong_sheet(lanes(&[(0, 8), (5, 7), (4, 3)]), round, 0, |row| {
            row.lanes[0][..2].copy_from_slice(&[4, 1]);
            row.lanes[1][..2].copy_from_slice(&[minus(1), 2]);
        })
    }),
    // With an effect of 4 in one digit, the lane 11 comes out as 3 would.
    ("keccak_theta/effect_digit_is_below_four", || {
        let [state, other] = [11, 3].map(|lane| lanes(&[(0, lane), (5, lane), (4, 4)]));
        wrong_sheet(state, Round::new(&other), 0, |row| row.effect[..2].copy_from_slice(&[4, 0]))
    }),
    // A sheet of zeros has a parity of one.
    ("keccak_theta/parity_is_the_xor", || {
        forge(Words::zeroed(), mixing_to(lanes(&[(0, 1)]), [0, 0], 0))
    }),
    ("keccak_chi/input_digit_is_below_four", respelled_plane),
    ("keccak_chi/output_matches_the_digits", || wrong_write(|row| row.lanes[1][0] ^= 1)),
];

const REDUNDANT: &[Redundancy] = &[(
    "keccak/last_row_is_idle",
    "a height is a multiple of 32, so the last row is one of those after a call's write",
)];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    // The write reads only the first four of these cells, so the rest make a table malformed.
    ("keccak/request_is_kept", 0..Request::<u64>::COUNT, |cell| {
        wrong_write(|row| {
            let mut cells = row.request.to_cells();
            cells[cell] = if cell == 0 { 0 } else { cells[cell] + 1 };
            row.request = Cells::from_cells(cells);
        })
    }),
];

const ONE_DIGIT_OF_SIX: &str = "given the other five digits at its place, the xor makes each of its \
    bits an integer from -4 to 5, and no other digit has two such. Only one of the six may go";

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[
    ("keccak_theta/lane_digit_is_below_four", 0..5 * DIGITS, ONE_DIGIT_OF_SIX),
    ("keccak_theta/parity_digit_is_below_four", 0..DIGITS, ONE_DIGIT_OF_SIX),
];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    redundant: REDUNDANT,
    member_forgeries: MEMBER_FORGERIES,
    redundant_members: REDUNDANT_MEMBERS,
};

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

#[test]
fn a_wide_half_in_the_keccak_state_cannot_be_proved() {
    // Each sheet, each plane and both halves have a turn.
    for element in [0, 13, 24, 37, 48, 49] {
        let mut words = Words::zeroed();
        words.as_flattened_mut()[element] = 1 << 32;
        forge(words, Round::new(&state(&words))).assert_refused_by(&["bus/KeccakTheta"]);
    }
}

#[test]
fn the_spare_keccak_lane_may_hold_anything() {
    let mut words = Words::zeroed();
    words[WORDS - 1] = [0, 0, 1 << 32, minus(1)];
    permuting(words).run().assert_accepted();
}
