//! Words that are listed twice, so that a read misses what was written.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        boundary::{self, Cursor},
        memory,
    },
};
use septet_core::Opcode::*;
use septet_kit::{Run, minus, span};

use super::{Account, Forgery, MemberForgery};

type Listing = boundary::Row<u64>;

type Access = memory::Row<u64>;

const ADDRESS: u64 = 5;

/// Writes a word, then reads zeros from a second cell for it. The first two rows list that word.
fn stale_read(edit: fn(&mut Vec<Listing>)) -> Run {
    let mut run = span([MStore, MStream]).on(&[ADDRESS; 16]).lie(MStream, &[(7, 0)]);
    run.follow().edit_rows(Component::Memory, |rows: &mut Vec<Access>| {
        (rows[1].old_word, rows[1].gap) = ([0; 4], [rows[1].access.time - 1, 0, 0]);
    });
    run.follow().edit_rows(Component::Boundary, edit).follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("boundary/address_grows", || stale_read(|rows| rows[1].gap = [0, 0])),
    // By way of the first word of the next context.
    ("boundary/context_never_falls", || {
        stale_read(|rows| {
            rows.insert(1, Listing { cursor: rows[1].cursor, is_active: 1, ..Listing::zeroed() });
            (rows[2].cursor, rows[2].gap) = (Cursor { context: 1, address: 1 }, [ADDRESS - 1, 0]);
        })
    }),
    // A negative row takes back the range checks of a gap of -1.
    ("boundary/activity_is_binary", || {
        stale_read(|rows| {
            rows.insert(2, Listing { is_active: minus(1), time: 0, word: [0; 4], ..rows[1] });
        })
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    // By way of the next context, which an idle row leaves again.
    ("boundary/idle_row_keeps_the_cursor", 0..1, |_| {
        stale_read(|rows| {
            let visit = Listing { cursor: rows[1].cursor, is_active: 1, ..Listing::zeroed() };
            let idle = Listing { cursor: Cursor { context: 1, address: 1 }, ..Listing::zeroed() };
            (rows[1].cursor.address, rows[1].gap) = (1, [ADDRESS - 1, 0]);
            rows.splice(1..1, [visit, idle]);
        })
    }),
    ("boundary/idle_row_keeps_the_cursor", 1..2, |_| {
        stale_read(|rows| {
            rows.insert(1, Listing { cursor: rows[1].cursor, ..Listing::zeroed() });
            (rows[2].cursor.address, rows[2].gap) = (ADDRESS, [0, 0]);
        })
    }),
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
