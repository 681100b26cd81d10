//! Wrong bits, and operands that are too large.

use septet_core::Opcode::*;
use septet_kit::{Run, span};

use super::{Account, Forgery};

/// Takes 2^32 for an operand of `and`.
fn oversized_operand(cell: usize) -> Run {
    let mut operands = [0; 2];
    operands[cell] = 1 << 32;
    span([U32And]).on(&operands).pretend(U32And, &[(cell, 0)], &[]).follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("bitwise/left_digit_is_below_four", || oversized_operand(1)),
    ("bitwise/right_digit_is_below_four", || oversized_operand(0)),
    ("bitwise/result_matches_the_digits", || {
        span([U32And]).on(&[5, 3]).lie(U32And, &[(0, 7)]).follow().clone()
    }),
];

pub const ACCOUNT: Account = Account { forgeries: FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
