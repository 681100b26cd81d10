//! Wrong answers to the operations that the core delegates.

use std::iter::zip;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        fri::{self, POWER, SEGMENT},
        hperm, stream,
    },
};
use septet_core::{
    Felt,
    Opcode::{self, *},
    StarkField,
};
use septet_kit::{Case, Run, minus, over, plus, span};
use septet_processor::trace::ComponentTrace;

use super::{Forgery, MemberForgery};

/// Two rows each answer half of the request. The answer is true, but a token is no longer whole.
pub fn answered_in_halves(case: Case, component: Component) -> Run {
    let mut run = case.run();
    run.set(&format!("{}.request.is_active", component.name()), 0, over(1, 2));
    run.trace_mut(component).columns.iter_mut().for_each(|column| column.insert(0, column[0]));
    run
}

/// The value of a flag that selects between two opcodes, at which it selects `HPERM`.
pub fn flag_for_hperm(if_one: Opcode, if_zero: Opcode) -> u64 {
    let distance = |opcode: Opcode| plus(opcode.value(), minus(if_zero.value()));
    over(distance(HPerm), distance(if_one))
}

/// `HPERM` leaves `after`, and a row of another component answers for it.
pub fn impostor<R: Cells<Cell = u64> + Sync>(
    component: Component,
    row: R,
    before: &[u64],
    after: [u64; 16],
) -> Run {
    let leaves: Vec<_> = after.into_iter().enumerate().collect();
    let mut run = span([HPerm]).on(before).lie(HPerm, &leaves);
    run.edit_rows(Component::HPerm, |rows| *rows = vec![hperm::Row::<u64>::zeroed()]);
    run.traces.push(ComponentTrace::from_rows(component, &[R::zeroed()]));
    run.edit_rows(component, |rows| rows.insert(0, row)).follow().clone()
}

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

pub const FORGERIES: &[Forgery] = &[
    ("hperm/activity_is_binary", || answered_in_halves(span([HPerm]).on(&[]), Component::HPerm)),
    ("stream/activity_is_binary", || {
        answered_in_halves(span([MStream]).on(&[]), Component::Stream)
    }),
    ("rcomb/activity_is_binary", || {
        answered_in_halves(span([RCombBase]).on(&[]), Component::RComb)
    }),
    ("fri/activity_is_binary", || answered_in_halves(fold(&[]), Component::Fri)),
    ("stream/is_mstream_or_pipe", || {
        let honest = span([MStream]).on(&[]).run();
        let row: stream::Row<u64> = honest.trace(Component::Stream).row(0);
        let row = stream::Row { is_pipe: flag_for_hperm(Pipe, MStream), ..row };
        impostor(Component::Stream, row, &[], Cells::from_cells(honest.outputs()))
    }),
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

pub const MEMBER_FORGERIES: &[MemberForgery] = &[("fri/segment_flag_is_binary", 0..2, |flag| {
    fifth_segment([[minus(1), 1, 0, 1], [0, minus(1), 1, 1]][flag])
})];

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
