//! `keccakf`, through the accelerator.

use septet_core::accelerator::KECCAK;

use super::{
    adapter::{call, serve},
    instruction::Op,
    messages::Task,
    parts::transfer,
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The words of a state.
pub const WORDS: usize = 50;

cells! {
    /// One instruction.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// When.
        time: T,
        /// The address of the state.
        pointer: T,
        /// The state before.
        before: [T; WORDS],
        /// The state afterwards. The accelerator keeps its words below 2^32.
        after: [T; WORDS],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, time, pointer, before, after } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let (air, op) = (air.when(is_active), Op::Keccak.number().into());
    air.receive(
        "task",
        Task { op, time, address: Expr::ZERO, operand: Expr::ZERO, value: pointer },
    );
    transfer(&air, "load", (Op::Lw, time), pointer, &before);
    transfer(&air, "store", (Op::Sw, time + 2), pointer, &after);
    air.send("call", call(KECCAK.into(), time, &[], &[]));
    serve(&air, "read", time, false, &before);
    serve(&air, "write", time, true, &after);
}
