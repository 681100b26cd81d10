//! Whole forged runs of guests: the known attacks, and those that the kit's search does not find.
//! Every other constraint and range check has a line in `tamperings.txt`.

mod arithmetic;
mod control;
mod hashes;

use septet_kit::{Run, guest::GuestCase, over};

use self::{arithmetic::*, control::*, hashes::*};
use super::{Account, Forgery, MemberForgery, MemberRedundancy, Redundancy};

const FORGERIES: &[Forgery] = &[
    ("rv_cpu/result_is_the_sum", || claiming("add 7 3", 11, &[])),
    ("rv_cpu/result_is_the_borrow", || claiming("sltu 7 3", 1, &[])),
    ("rv_cpu/result_is_the_return_address", || GuestCase::new("jal x1 4").lie(1, 8).run()),
    ("rv_cpu/different_is_not_equal", || wrong_branch(1)),
    ("rv_cpu/same_is_equal", || wrong_branch(0)),
    ("rv_cpu/pc_moves_on", || skipping().run()),
    ("rv_cpu/cleared_bit_is_binary", short_jump),
    ("rv_cpu/command_keeps_its_register", || GuestCase::new("xorin; add x1").lie(1, 4).run()),
    ("rv_logic/verdict_is_the_borrow", || claiming("slt -7 3", 0, &[])),
    ("rv_logic/result_matches_the_bits", || claiming("and 7 3", 7, &[])),
    ("rv_shift/amount_is_the_low_bits", || {
        claiming("sll 1 0", 2, &[("exponent[0]", 1), ("power", 2), ("kept.lower", 2)])
    }),
    // 21 + p is 22 + (2^32 - 1) * 2^32.
    ("rv_multiply/split_is_canonical", || {
        claiming("mul 7 3", 22, &[("low.lower", 22), ("high.lower", MAX), ("high.upper", MAX)])
    }),
    ("rv_divide/remainder_is_below_the_divisor", || {
        claiming("remu 7 3", 4, &[("quotient.lower", 1), ("remainder.lower", 4)])
    }),
    ("rv_divide/result_has_its_sign", || claiming("rem -7 3", 1, &[("is_negative", 0)])),
    ("rv_divide/result_has_its_sign", || claiming("div 1 -1", 1, &[("is_negative", 0)])),
    ("rv_divide/result_has_its_sign", || claiming("div 0x80000000 -1", 0x7fff_ffff, &[])),
    ("rv_divide/only_zero_is_zero", || {
        let by_zero = [("is_by_zero", 1), ("inverse", 0), ("is_negative", 1)];
        let rest = [("quotient.lower", 1), ("remainder.lower", 4)];
        let slack = [("slack.lower", MAX - 1), ("slack.upper", MAX)];
        claiming("divu 7 3", u32::MAX, &[&by_zero[..], &rest, &slack].concat())
    }),
    // With a flag of 8 / 2^32, the bound on the remainder is 8 and the result loses as much.
    ("rv_divide/zero_is_noticed", || {
        let flags = [("is_by_zero", over(8, 1 << 32)), ("is_negative", 0)];
        let quotient = [("quotient.lower", MAX), ("quotient.upper", MAX)];
        let slack = [("slack.lower", 0), ("slack.upper", 0)];
        claiming("divu 7 0", u32::MAX - 8, &[flags, quotient, slack].concat())
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("rv_cpu/idle_row_does_not_branch", 0..2, idle_branch),
    ("rv_cpu/flag_is_binary", 4..5, |_| idle_jumps()),
    ("poseidon2/power_is_the_seventh", 0..septet_core::poseidon2::POWERS, stray_root),
];

const REDUNDANT: &[Redundancy] = &[(
    "rv_narrow/sign_is_binary",
    "only a signed load reads it, where 2^16 - 1 times it and 2^16 times it are small integers",
)];

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[(
    "rv_divide/flag_is_binary",
    0..1,
    "a negative flag of `div` gives a true `remu`, or the number of a task, which is no operation",
)];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    member_forgeries: MEMBER_FORGERIES,
    redundant: REDUNDANT,
    redundant_members: REDUNDANT_MEMBERS,
};

/// The run with these cells of a row overwritten, and its range checks to fit.
fn with_cells(mut run: Run, component: &str, row: usize, cells: &[(&str, u64)]) -> Run {
    for &(column, value) in cells {
        run.set(&format!("{component}.{column}"), row, value);
    }
    run.follow();
    run
}

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
