//! Reads that see what was never written.

use septet_air::{
    circuit::Cells,
    components::{Component, memory},
    messages::MemoryAccess,
};
use septet_core::Opcode::*;
use septet_kit::{Run, minus, over, span};

use super::{Account, Forgery, MemberForgery};

type Access = memory::Row<u64>;

/// Reads a 7 from fresh memory, in the first row.
fn invented_read(edit: fn(&mut Vec<Access>)) -> Run {
    let mut run = span([MStream]).on(&[]).lie(MStream, &[(7, 7)]);
    run.follow().edit_rows(Component::Memory, edit).follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("memory/unwritten_element_is_kept", || invented_read(|_| ())),
    // The read takes the very cell that it puts back.
    ("memory/gap_top_is_small", || {
        invented_read(|rows| {
            rows[0].old_word = rows[0].access.word;
            rows[0].gap = [0, 0, over(minus(1), 1 << 32)];
        })
    }),
    // A write that nobody asked for is undone, to another word than it found.
    ("memory/activity_is_binary", || {
        invented_read(|rows| {
            let old_word = rows[0].access.word;
            rows[0].old_word = old_word;
            let access = MemoryAccess { writes_first: 1, time: 1, ..MemoryAccess::zeroed() };
            let write = Access { is_active: 1, access, ..Access::zeroed() };
            rows.splice(..0, [write, Access { is_active: minus(1), old_word, ..write }]);
        })
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] =
    &[("memory/unwritten_element_is_kept", 0..4, |element| {
        span([MStream]).on(&[]).lie(MStream, &[(7 - element, 7)]).follow().clone()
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
