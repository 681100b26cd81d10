//! False facts: values out of range, wrong bits and wrong hashes.

use std::array;

use septet_air::components::{
    Component,
    frame_pointer::{self, MAX_UPPER},
    hperm, permutation,
    range::{self, STOPS_PER_ROW, Stop},
};
use septet_core::{FMP_MIN, Felt, Opcode::*, rpo};
use septet_kit::{Run, minus, plus, span};

use super::{Forgery, MemberForgery};

/// Moves the frame pointer out of range, and spells the distance with these limbs.
fn stray_frame_pointer(lower: u64, upper: u64) -> Run {
    let distance = plus(lower, upper << 16);
    let mut run = span([FmpUpdate]).on(&[distance]).pretend(FmpUpdate, &[(0, 0)], &[]);
    let (after, fmp) = (run.row_of(FmpUpdate) + 1, plus(FMP_MIN, distance));
    run.edit_cycles(|cycles| cycles[after..].iter_mut().for_each(|cycle| cycle.state.fmp = fmp));
    run.follow().set("frame_pointer.lower", 0, lower).set("frame_pointer.upper", 0, upper);
    run.follow().clone()
}

/// The range walk also stops at `lower`, in two more rows at a place that depends on its height.
fn stray_walk(lower: u64, upper: u64, place: fn(usize) -> usize) -> Run {
    let stray = range::Row { stops: [Stop { value: lower, uses: 0 }; STOPS_PER_ROW] };
    let mut run = stray_frame_pointer(lower, upper);
    run.edit_rows(Component::Range, |rows| {
        let at = place(rows.len());
        rows.splice(at..at, [stray; 2]);
    });
    run.follow().clone()
}

/// Takes 2^32 for an operand of `and`.
fn oversized_operand(cell: usize) -> Run {
    let mut operands = [0; 2];
    operands[cell] = 1 << 32;
    span([U32And]).on(&operands).pretend(U32And, &[(cell, 0)], &[]).follow().clone()
}

/// Gives one input the hash of another, by changing over to its states in `round`.
fn collision(round: usize) -> Run {
    type Row = permutation::Row<u64>;
    let hashes = |row: &Row, top: u64| row.states[0][..11] == [0; 11] && row.states[0][11] == top;
    let other = span([HPerm]).on(&[1]).run();
    let trace = other.trace(Component::Permutation);
    let other = (0..trace.height()).map(|row| trace.row(row)).find(|row| hashes(row, 1)).unwrap();

    let mut run = span([HPerm]).on(&[2]).pretend(HPerm, &[(0, 1)], &[]);
    run.follow().edit_rows(Component::Permutation, |rows: &mut Vec<Row>| {
        let row = rows.iter_mut().find(|row| hashes(row, 2)).unwrap();
        row.states[round + 1..].copy_from_slice(&other.states[round + 1..]);
    });
    run.follow().clone()
}

/// The walk leaps to -1 and back, both times after the same stop of a row.
fn leaping_walk(stop: usize) -> Run {
    let row = |before, after| range::Row {
        stops: array::from_fn(|at| Stop {
            value: if at <= stop { before } else { after },
            uses: 0,
        }),
    };
    let mut run = stray_frame_pointer(minus(1), 0);
    run.edit_rows(Component::Range, |rows| {
        rows.splice(..0, [row(0, minus(1)), row(minus(1), 0)]);
    });
    run.follow().clone()
}

/// Hashes zeros, but goes on from a state in which `ROUND` left one wrong element.
fn stray_hash<const ROUND: usize>(element: usize) -> Run {
    let mut states = [[Felt::new(0); 12]; permutation::ROUNDS + 1];
    for round in 0..permutation::ROUNDS {
        states[round + 1] = rpo::round(states[round], round);
        states[round + 1][element] += Felt::from(round == ROUND);
    }
    let states = states.map(|state| state.map(|element| element.as_int()));
    let output = states[permutation::ROUNDS];
    let leaves: Vec<_> = output.into_iter().rev().enumerate().collect();
    let mut run = span([HPerm]).on(&[]).lie(HPerm, &leaves);
    run.follow()
        .edit_rows(Component::HPerm, |rows: &mut Vec<hperm::Row<u64>>| rows[0].output = output);
    run.edit_rows(Component::Permutation, |rows| {
        rows.insert(0, permutation::Row { states, uses: 0 })
    });
    run.follow().clone()
}

pub const FORGERIES: &[Forgery] = &[
    ("range/starts_at_zero", || stray_walk(minus(1), 0, |_| 0)),
    ("range/step_is_allowed", || stray_walk(minus(1), 0, |_| 1)),
    ("range/ends_at_65535", || stray_walk(1 << 16, MAX_UPPER, |height| height)),
    // A negative row takes back the range checks of the row that offers the value.
    ("frame_pointer/activity_is_binary", || {
        let mut run = stray_frame_pointer(minus(1), 0);
        run.edit_rows(Component::FramePointer, |rows: &mut Vec<frame_pointer::Row<u64>>| {
            rows.insert(1, frame_pointer::Row { is_active: minus(1), uses: 0, ..rows[0] });
        });
        run.follow().clone()
    }),
    ("bitwise/left_digit_is_below_four", || oversized_operand(1)),
    ("bitwise/right_digit_is_below_four", || oversized_operand(0)),
    ("bitwise/result_matches_the_digits", || {
        span([U32And]).on(&[5, 3]).lie(U32And, &[(0, 7)]).follow().clone()
    }),
    ("permutation/round_0", || collision(0)),
    ("permutation/round_1", || collision(1)),
    ("permutation/round_2", || collision(2)),
    ("permutation/round_3", || collision(3)),
    ("permutation/round_4", || collision(4)),
    ("permutation/round_5", || collision(5)),
    ("permutation/round_6", || collision(6)),
];

pub const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("range/step_is_allowed", 0..STOPS_PER_ROW, leaping_walk),
    ("permutation/round_0", 0..12, stray_hash::<0>),
    ("permutation/round_1", 0..12, stray_hash::<1>),
    ("permutation/round_2", 0..12, stray_hash::<2>),
    ("permutation/round_3", 0..12, stray_hash::<3>),
    ("permutation/round_4", 0..12, stray_hash::<4>),
    ("permutation/round_5", 0..12, stray_hash::<5>),
    ("permutation/round_6", 0..12, stray_hash::<6>),
];

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
