//! Wrong hashes.

use septet_air::components::{Component, hperm, permutation};
use septet_core::{Felt, Opcode::*, rpo};
use septet_kit::{Run, span};

use super::{Account, Forgery, MemberForgery};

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

const FORGERIES: &[Forgery] = &[
    ("permutation/round_0", || collision(0)),
    ("permutation/round_1", || collision(1)),
    ("permutation/round_2", || collision(2)),
    ("permutation/round_3", || collision(3)),
    ("permutation/round_4", || collision(4)),
    ("permutation/round_5", || collision(5)),
    ("permutation/round_6", || collision(6)),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("permutation/round_0", 0..12, stray_hash::<0>),
    ("permutation/round_1", 0..12, stray_hash::<1>),
    ("permutation/round_2", 0..12, stray_hash::<2>),
    ("permutation/round_3", 0..12, stray_hash::<3>),
    ("permutation/round_4", 0..12, stray_hash::<4>),
    ("permutation/round_5", 0..12, stray_hash::<5>),
    ("permutation/round_6", 0..12, stray_hash::<6>),
];

pub const ACCOUNT: Account =
    Account { forgeries: FORGERIES, member_forgeries: MEMBER_FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
