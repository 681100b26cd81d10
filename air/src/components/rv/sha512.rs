//! `sha512_update`, through the accelerator.

use alloc::format;
use core::array;

use septet_core::accelerator::SHA512;

use super::{
    adapter::{accesses_from, call},
    instruction::Op,
    messages::Task,
    parts::{Bytes, TWO_8, TWO_16, transfer},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::sha512::{
        BLOCK_SLOT, BLOCK_WORDS, RESULT_SLOT, STATE_SLOT, STATE_WORDS, swap_pairs,
    },
};

/// Where the accelerator finds the state and the block.
pub const POINTERS: [u64; 2] = [0, STATE_WORDS as u64];
/// What it leaves of them.
pub const POINTERS_AFTER: [u64; 2] = [POINTERS[0], POINTERS[1] + BLOCK_WORDS as u64];

cells! {
    /// One instruction.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// When.
        time: T,
        /// The addresses of the state, the block and the new state.
        pointers: [T; 3],
        /// The halves of the state before.
        before: [[T; 2]; 8],
        /// The bytes of each 32 bits of the block, as they lie in memory.
        block: [[Bytes<T>; 2]; 32],
        /// The state afterwards. The accelerator keeps its halves below 2^32.
        after: [[T; 2]; 8],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, time, pointers, before, block, after } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let (air, op) = (air.when(is_active), Op::Sha512.number().into());
    let [address, operand, value] = pointers;
    air.receive("task", Task { op, time, address, operand, value });

    let little_endian: [Expr; 32] = array::from_fn(|at| {
        let [lower, upper] = block[at];
        lower.checked(&air, &format!("lower[{at}]"))
            + upper.checked(&air, &format!("upper[{at}]")) * TWO_16
    });
    transfer(&air, "state", (Op::Lw, time), pointers[0], before.as_flattened());
    transfer(&air, "block", (Op::Lw, time + 1), pointers[1], &little_endian);
    transfer(&air, "new_state", (Op::Sw, time + 2), pointers[2], after.as_flattened());

    // The accelerator takes big-endian cells, the earliest of each four last.
    let big_endian = block.map(|[a, b]| Expr::from_digits([b.high, b.low, a.high, a.low], TWO_8));
    let block: [Expr; 32] = array::from_fn(|at| big_endian[at ^ 3]);
    let [before, after] = [before, after].map(swap_pairs);
    let accesses = accesses_from(time, STATE_SLOT, false, POINTERS[0], before.as_flattened())
        .chain(accesses_from(time, BLOCK_SLOT, false, POINTERS[1], &block))
        .chain(accesses_from(time, RESULT_SLOT, true, POINTERS[0], after.as_flattened()));
    for (index, access) in accesses.enumerate() {
        air.receive(&format!("access[{index}]"), access);
    }
    let [before, after] = [POINTERS, POINTERS_AFTER].map(|cells| cells.map(Expr::from));
    air.send("call", call(SHA512.into(), time, &before, &after));
}
