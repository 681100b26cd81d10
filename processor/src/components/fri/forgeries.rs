//! Wrong answers to `FRIE2F4`.

use std::iter::zip;

use septet_air::components::{
    Component,
    fri::{self, POWER, SEGMENT},
};
use septet_core::{Felt, Opcode::*, StarkField};
use septet_kit::{Case, Run, minus, over, span};

use super::{Account, Forgery, MemberForgery, delegated::answered_in_halves};

/// Folds zeros in segment 0 at a power of one, but for these cells.
fn fold(cells: &[(usize, u64)]) -> Case {
    let mut stack = [0; 16];
    stack[POWER] = 1;
    cells.iter().for_each(|&(cell, value)| stack[cell] = value);
    span([FriE2F4]).on(&stack)
}

/// Folds in segment 4, which does not exist, under these flags.
fn fifth_segment(flags: [u64; 4]) -> Run {
    let terms = zip(flags, 0..).map(|(flag, segment)| Felt::new(flag) * fri::rotation(segment));
    let rotation = terms.fold(Felt::new(0), |sum, term| sum + term);
    let leaves: Vec<_> = zip([7, 6, 5, 4], flags).chain([(9, rotation.as_int())]).collect();
    let mut run = fold(&[(SEGMENT, 4)]).pretend(FriE2F4, &[(SEGMENT, 0)], &leaves);
    run.follow().edit_rows(Component::Fri, |rows: &mut Vec<fri::Row<u64>>| {
        rows[0].is_segment = flags;
        rows[0].x_inverse = over(1, (rotation * Felt::GENERATOR).as_int());
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("fri/activity_is_binary", || answered_in_halves(fold(&[]), Component::Fri)),
    ("fri/segment_flag_is_binary", || fifth_segment([0, 0, minus(1), 2])),
    ("fri/one_segment_is_flagged", || fifth_segment([1, 1, 0, 1])),
    ("fri/flag_marks_the_segment", || fifth_segment([1, 0, 0, 0])),
    ("fri/previous_value_is_at_the_segment", || {
        fold(&[(11, 9)]).pretend(FriE2F4, &[(11, 0)], &[]).follow().clone()
    }),
    ("fri/x_is_inverted", || {
        fold(&[(POWER, 0)]).pretend(FriE2F4, &[(POWER, 1)], &[(8, 0), (11, 0)]).follow().clone()
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[("fri/segment_flag_is_binary", 0..2, |flag| {
    fifth_segment([[minus(1), 1, 0, 1], [0, minus(1), 1, 1]][flag])
})];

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
