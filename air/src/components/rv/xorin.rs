//! `xorin`: each row does one word and leaves the rest as a shorter task, until that is empty.
//!
//! All words are read before any is written, whatever the order of the rows, so buffers may overlap.

use super::{
    instruction::Op,
    messages::{Operation, Task},
    parts::{limb, transfer},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The most bytes of one instruction.
pub const MAX_BYTES: u64 = 136;

cells! {
    /// One word, or the end of an instruction.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// When.
        time: T,
        /// The address of the input's word.
        source: T,
        /// That of the state's.
        destination: T,
        /// The bytes that are left. Only a multiple of four ever gets to zero.
        length: T,
        /// 1 if there are any.
        continues: T,
        /// The input's word.
        input: T,
        /// The state's word before.
        old: T,
        /// The same afterwards.
        new: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, time, source, destination, length, continues, input, old, new } =
        air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let (active, op) = (air.when(is_active), Op::Xorin.number().into());
    active.receive("task", Task { op, time, address: source, operand: length, value: destination });
    limb(&active, "length_is_small", MAX_BYTES - length);
    air.zero("only_a_task_continues", continues * (continues - is_active));
    air.when(1 - continues).zero("only_an_empty_task_ends", length);

    let air = air.when(continues);
    transfer(&air, "input", (Op::Lw, time), source, &[input]);
    transfer(&air, "old", (Op::Lw, time + 1), destination, &[old]);
    transfer(&air, "new", (Op::Sw, time + 2), destination, &[new]);
    air.send("xor", Operation { op: Op::Xor.number().into(), x: old, y: input, result: new });
    let (address, operand, value) = (source + 4, length - 4, destination + 4);
    air.send("rest", Task { op, time, address, operand, value });
}
