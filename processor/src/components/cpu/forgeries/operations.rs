//! Operations that leave a wrong result, or pass where they must fail.

use septet_core::{
    Felt,
    Opcode::{self, *},
    Operation, STACK_WINDOW,
};
use septet_kit::{Run, minus, over, span};

use super::{Account, Forgery, MemberForgery};

const U32_MAX: u64 = u32::MAX as u64;

/// `opcode` on `stack` leaves `top`, whatever it should. It runs as if on ones, so it never fails.
fn leaves(opcode: Opcode, stack: &[u64], top: &[u64]) -> Run {
    let finds: Vec<_> = (0..stack.len()).map(|cell| (cell, 1)).collect();
    let top: Vec<_> = top.iter().copied().enumerate().collect();
    let mut run = span([opcode]).on(stack).pretend(opcode, &finds, &top);
    run.follow();
    run
}

/// The run with some scratch registers of its one operation changed.
fn with_scratch(mut run: Run, cells: &[(usize, u64)]) -> Run {
    for &(register, value) in cells {
        run.set(&format!("cpu.scratch[{register}]"), 1, value);
    }
    run.follow();
    run
}

/// `opcode` on zeros leaves a one in `cell`.
fn stray_one(opcode: Opcode, cell: usize) -> Run {
    span([opcode]).on(&[]).lie(opcode, &[(cell, 1)]).follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("cpu/add/result", || leaves(Add, &[2, 3], &[6])),
    ("cpu/mul/result", || leaves(Mul, &[2, 3], &[5])),
    ("cpu/neg/result", || leaves(Neg, &[2], &[2])),
    ("cpu/incr/result", || leaves(Incr, &[2], &[2])),
    ("cpu/inv/result", || leaves(Inv, &[0], &[0])),
    ("cpu/not/result", || leaves(Not, &[1], &[1])),
    ("cpu/and/result", || leaves(And, &[1, 0], &[1])),
    ("cpu/or/result", || leaves(Or, &[1, 1], &[2])),
    ("cpu/logic/top_is_binary", || leaves(Not, &[2], &[minus(1)])),
    ("cpu/logic/second_is_binary", || leaves(And, &[1, 2], &[2])),
    ("cpu/eq/equal_gives_one", || leaves(Eq, &[5, 5], &[0])),
    ("cpu/eqz/equal_gives_one", || leaves(Eqz, &[0], &[0])),
    ("cpu/eq/unequal_gives_zero", || with_scratch(leaves(Eq, &[4, 5], &[1]), &[(0, 0)])),
    ("cpu/eqz/unequal_gives_zero", || with_scratch(leaves(Eqz, &[5], &[1]), &[(0, 0)])),
    // One step of 3^5, with the product at 7.
    ("cpu/expacc/bit_is_binary", || {
        with_scratch(leaves(ExpAcc, &[0, 3, 7, 5], &[3, 9, 49, 1]), &[(0, 7)])
    }),
    ("cpu/expacc/exponent_is_halved", || leaves(ExpAcc, &[0, 3, 7, 5], &[1, 9, 21, 1])),
    ("cpu/expacc/base_is_squared", || leaves(ExpAcc, &[0, 3, 7, 5], &[1, 3, 21, 2])),
    ("cpu/expacc/product_grows", || leaves(ExpAcc, &[0, 3, 7, 5], &[1, 9, 7, 2])),
    ("cpu/expacc/factor_follows_the_bit", || {
        with_scratch(leaves(ExpAcc, &[0, 3, 7, 5], &[1, 9, 7, 2]), &[(0, 1)])
    }),
    // (2 + x)(4 + 3x) is 2 + 13x.
    ("cpu/ext2mul/operand_is_kept", || leaves(Ext2Mul, &[1, 2, 3, 4], &[0, 2, 13, 2])),
    ("cpu/ext2mul/linear_term", || leaves(Ext2Mul, &[1, 2, 3, 4], &[1, 2, 18, 2])),
    ("cpu/ext2mul/constant_term", || leaves(Ext2Mul, &[1, 2, 3, 4], &[1, 2, 13, 8])),
    ("cpu/u32split/halves_rebuild_the_value", || leaves(U32Split, &[1 << 32], &[0, 1])),
    ("cpu/u32add/halves_rebuild_the_value", || leaves(U32Add, &[U32_MAX, 1], &[0, 0])),
    ("cpu/u32add3/halves_rebuild_the_value", || leaves(U32Add3, &[1, 2, 3], &[0, 3])),
    ("cpu/u32mul/halves_rebuild_the_value", || leaves(U32Mul, &[1 << 16, 1 << 16], &[0, 0])),
    ("cpu/u32madd/halves_rebuild_the_value", || leaves(U32Madd, &[2, 3, 4], &[0, 6])),
    // Zero, split as the modulus.
    ("cpu/u32/split_is_canonical", || leaves(U32Split, &[0], &[U32_MAX, 1])),
    ("cpu/u32sub/difference", || leaves(U32Sub, &[3, 2], &[0, U32_MAX])),
    // 2^32 * (2^32 - 1) is -1 in the field.
    ("cpu/u32sub/borrow_is_binary", || leaves(U32Sub, &[2, 5], &[U32_MAX, 2])),
    ("cpu/u32div/rebuilds_the_dividend", || leaves(U32Div, &[5, 17], &[2, 4])),
    ("cpu/u32div/remainder_is_below_the_divisor", || leaves(U32Div, &[5, 15], &[5, 2])),
    ("cpu/u32div/bound_is_the_divisor", || {
        with_scratch(leaves(U32Div, &[5, 17], &[7, 2]), &[(2, 8), (4, 0)])
    }),
    ("cpu/stack/cell_is_routed", || leaves(Swap, &[1, 2], &[1, 2])),
    ("cpu/stack/swap_condition_is_binary", || leaves(CSwap, &[over(1, 2), 2, 4], &[3, 3])),
    ("cpu/cswap/upper", || leaves(CSwap, &[1, 2, 4], &[2, 2])),
    ("cpu/cswap/lower", || leaves(CSwap, &[1, 2, 4], &[4, 4])),
    ("cpu/cswapw/upper", || leaves(CSwapW, &[1, 2], &[2, 0, 0, 0, 2])),
    ("cpu/cswapw/lower", || leaves(CSwapW, &[1, 2], &[0, 0, 0, 0, 0])),
    ("cpu/pad/result", || leaves(Pad, &[], &[1])),
    ("cpu/sdepth/result", || leaves(SDepth, &[], &[17])),
    ("cpu/clk/result", || leaves(Clk, &[], &[0])),
    ("cpu/fmpadd/result", || leaves(FmpAdd, &[1], &[1])),
    ("cpu/assert/operand_is_one", || leaves(Assert, &[0], &[])),
    ("cpu/memory/element_is_on_top", || leaves(MLoad, &[9], &[1])),
    ("cpu/memory/word_is_on_top", || leaves(MLoadW, &[9], &[0, 0, 1])),
    ("cpu/push/result", || {
        let mut run = span([Operation::push(Felt::new(7))]).on(&[]).lie(Push, &[(0, 8)]);
        run.follow();
        run
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("cpu/stack/cell_is_routed", 0..STACK_WINDOW, |cell| stray_one(Noop, cell)),
    ("cpu/cswapw/upper", 0..4, |cell| stray_one(CSwapW, cell)),
    ("cpu/cswapw/lower", 0..4, |cell| stray_one(CSwapW, 4 + cell)),
    ("cpu/ext2mul/operand_is_kept", 0..2, |cell| stray_one(Ext2Mul, cell)),
    ("cpu/memory/word_is_on_top", 0..4, |element| stray_one(MLoadW, 3 - element)),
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
