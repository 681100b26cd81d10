//! `sha256_update`, through the accelerator.

use alloc::format;
use core::array;

use septet_core::accelerator::SHA256;

use super::{
    adapter::{call, serve},
    instruction::Op,
    messages::Task,
    parts::{Bytes, TWO_8, TWO_16, transfer},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::sha256::BLOCK_WORDS,
};

cells! {
    /// One instruction.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// When.
        time: T,
        /// The addresses of the state, the block and the new state.
        pointers: [T; 3],
        /// The state before.
        before: [T; 8],
        /// The bytes of each word of the block, as they lie in memory.
        block: [[Bytes<T>; 2]; 16],
        /// The state afterwards. The accelerator keeps its words below 2^32.
        after: [T; 8],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, time, pointers, before, block, after } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let (air, op) = (air.when(is_active), Op::Sha256.number().into());
    let [address, operand, value] = pointers;
    air.receive("task", Task { op, time, address, operand, value });

    let little_endian: [Expr; 16] = array::from_fn(|at| {
        let [lower, upper] = block[at];
        lower.checked(&air, &format!("lower[{at}]"))
            + upper.checked(&air, &format!("upper[{at}]")) * TWO_16
    });
    transfer(&air, "state", (Op::Lw, time), pointers[0], &before);
    transfer(&air, "block", (Op::Lw, time + 1), pointers[1], &little_endian);
    transfer(&air, "new_state", (Op::Sw, time + 2), pointers[2], &after);

    // The accelerator takes big-endian words, the earliest of each four last.
    let big_endian = block.map(|[a, b]| Expr::from_digits([b.high, b.low, a.high, a.low], TWO_8));
    serve(&air, "read", time, false, &array::from_fn::<_, 16, _>(|at| big_endian[at ^ 3]));
    let after = [&after[..], &[BLOCK_WORDS.into()]].concat();
    air.send("call", call(SHA256.into(), time, &before, &after));
}
