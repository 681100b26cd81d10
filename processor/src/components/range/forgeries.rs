//! Values that pass for less than 2^16.

use std::array;

use septet_air::components::{
    Component,
    frame_pointer::MAX_UPPER,
    range::{self, STOPS_PER_ROW, Stop},
};
use septet_kit::{Run, minus};

use super::{Account, Forgery, MemberForgery, frame_pointer::stray_frame_pointer};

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

const FORGERIES: &[Forgery] = &[
    ("range/starts_at_zero", || stray_walk(minus(1), 0, |_| 0)),
    ("range/step_is_allowed", || stray_walk(minus(1), 0, |_| 1)),
    ("range/ends_at_65535", || stray_walk(1 << 16, MAX_UPPER, |height| height)),
];

const MEMBER_FORGERIES: &[MemberForgery] =
    &[("range/step_is_allowed", 0..STOPS_PER_ROW, leaping_walk)];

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
