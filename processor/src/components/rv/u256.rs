//! The 256-bit instructions.

use std::{array, iter::zip};

use ruint::aliases::U256;
use septet_air::{
    Component,
    components::rv::{
        instruction::Op,
        messages::Operation,
        u256::{FUNCTIONS, LOGIC, OPS, Row},
    },
};

use super::{
    Asks,
    asks::{flags, is_among},
};
use crate::{fill::ComponentTrace, riscv::Segment};

/// The result of an instruction. Words start with the least significant.
pub fn compute(op: Op, x: [u32; 8], y: [u32; 8]) -> [u32; 8] {
    let wide = |words: [u32; 8]| {
        U256::from_limbs(array::from_fn(|at| {
            u64::from(words[2 * at]) | u64::from(words[2 * at + 1]) << 32
        }))
    };
    let (amount, x, y) = (y[0] as usize % 256, wide(x), wide(y));
    let sign = U256::ONE << 255;
    let result: U256 = match op {
        Op::And256 => x & y,
        Op::Or256 => x | y,
        Op::Xor256 => x ^ y,
        Op::Sll256 => x << amount,
        Op::Srl256 => x >> amount,
        Op::Sra256 => x.arithmetic_shr(amount),
        Op::Add256 => x.wrapping_add(y),
        Op::Sub256 => x.wrapping_sub(y),
        Op::Mul256 => x.wrapping_mul(y),
        Op::Slt256 => U256::from(x ^ sign < y ^ sign),
        Op::Sltu256 => U256::from(x < y),
        _ => U256::from(x == y),
    };
    array::from_fn(|at| (result.as_limbs()[at / 2] >> (at % 2 * 32)) as u32)
}

pub(super) fn count(_: [u64; 2], mut add: impl FnMut(Component, usize)) {
    add(Component::RvU256, 1);
    add(Component::RvWord, 24);
    // It takes one of these two.
    add(Component::RvLogic, 8);
    add(Component::U256, 1);
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvU256, &asks.tasks(&OPS), |task, asks| {
        let [x, y, mut result] = [0, 1, 2].map(|slot| segment.words_at::<8>(task.time + slot));
        if task.op == Op::Eq256.number() {
            result[0] = task.value;
        }
        let (flags, y_lower) = (flags(task.op, OPS), asks.bytes(y[0]));
        for (op, _) in zip(LOGIC, flags).filter(|&(_, flag)| flag == 1) {
            let word =
                |at: usize| Operation { op: op.number(), x: x[at], y: y[at], result: result[at] };
            asks.operations.extend((0..8).map(word));
        }
        for (function, _) in zip(FUNCTIONS, &flags[LOGIC.len()..]).filter(|&(_, &flag)| flag == 1) {
            let shifts = is_among(task.op, &[Op::Sll256, Op::Srl256, Op::Sra256]);
            let [first, second] =
                if shifts { [[y_lower.low, 0, 0, 0, 0, 0, 0, 0], x] } else { [x, y] };
            let stack = |below: [u64; 8]| Vec::from_iter(below.into_iter().chain(first).rev());
            asks.call(function.id().into(), task.time, [&stack(second), &stack(result)], &[]);
        }
        let (pointers, y_upper) = ([task.address, task.operand, task.value], asks.limb(y[0] >> 16));
        Row { flags, time: task.time, pointers, x, y, y_lower, result, y_upper }
    })
}
