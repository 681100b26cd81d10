//! The 256-bit instructions: logic a word at a time, and the rest through the accelerator.

use alloc::{format, vec::Vec};
use core::{array, iter::zip};

use septet_core::accelerator::U256Function;

use super::{
    adapter::call,
    instruction::Op,
    messages::{Operation, Task},
    parts::{Bytes, TWO_16, limb, one_of, transfer},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 12] = {
    use Op::*;
    [And256, Or256, Xor256, Sll256, Srl256, Sra256, Add256, Sub256, Mul256, Slt256, Sltu256, Eq256]
};

/// What the first of those do to each word.
pub const LOGIC: [Op; 3] = [Op::And, Op::Or, Op::Xor];

/// What the accelerator does for the others.
pub const FUNCTIONS: [U256Function; 9] = {
    use U256Function::*;
    [Shl, Shr, Sar, Add, Sub, Mul, Slt, Lt, Eq]
};

cells! {
    /// One instruction. Words start with the least significant.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// When.
        time: T,
        /// The addresses of the operands and the result. For `beq256`, the last is the verdict.
        pointers: [T; 3],
        /// The first operand.
        x: [T; 8],
        /// The second.
        y: [T; 8],
        /// The lower half of its first word. A shift is by the low byte.
        y_lower: Bytes<T>,
        /// The outcome. Whoever works it out keeps its words below 2^32.
        result: [T; 8],
        /// The upper half of the first word of `y`.
        y_upper: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { flags, time, pointers, x, y, y_lower, result, y_upper } =
        air.columns::<Row<Expr>>().now;
    let ((active, op), [address, operand, value]) = (one_of(air, flags, OPS), pointers);
    let (logic, accelerated) = flags.split_at(LOGIC.len());
    active.receive("task", Task { op, time, address, operand, value });
    transfer(&active, "x", (Op::Lw, time), address, &x);
    transfer(&active, "y", (Op::Lw, time + 1), operand, &y);
    let (&branches, stores) = flags.split_last().expect("there are flags");
    transfer(&air.when(any(stores)), "result", (Op::Sw, time + 2), value, &result);
    air.when(branches).equal("verdict_is_the_result", value, result[0]);

    let op = zip(logic, LOGIC).map(|(&flag, op)| flag * op.number()).sum();
    for at in 0..8 {
        let operation = Operation { op, x: x[at], y: y[at], result: result[at] };
        air.when(any(logic)).send(&format!("word[{at}]"), operation);
    }

    let first_word =
        y_lower.checked(&active, "y_lower") + limb(&active, "y_upper", y_upper) * TWO_16;
    air.equal("first_word_is_split", y[0], first_word);
    // The accelerator takes a shift's amount first, and has the most significant words on top.
    let (shifts, amount) =
        (any(&accelerated[..3]), |at| if at == 0 { y_lower.low } else { Expr::ZERO });
    let first: [Expr; 8] = array::from_fn(|at| shifts.select(amount(at), x[at]));
    let second = array::from_fn(|at| shifts.select(x[at], y[at]));
    let stack = |below: [_; 8]| Vec::from_iter(below.into_iter().chain(first).rev());
    let function =
        zip(accelerated, FUNCTIONS).map(|(&flag, each)| flag * u64::from(each.id())).sum();
    air.when(any(accelerated)).send("call", call(function, time, &stack(second), &stack(result)));
}

/// 1 if one of `flags` is.
fn any<'a>(flags: &[Expr<'a>]) -> Expr<'a> {
    flags.iter().copied().sum()
}
