//! `hintbuffer` and `hintstorew`: each row stores one word, and leaves the rest as a shorter task.

use super::{
    instruction::Op,
    messages::Task,
    parts::{Limbs, limb, transfer},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The most words of one instruction.
pub const MAX_WORDS: u64 = 1023;

cells! {
    /// One word.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// When.
        time: T,
        /// Where it goes.
        pointer: T,
        /// How many words follow it.
        left: T,
        /// 1 if any do.
        continues: T,
        /// The word, which the prover chooses.
        word: Limbs<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, time, pointer, left, continues, word } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let (active, op) = (air.when(is_active), Op::Hint.number().into());
    let task = Task { op, time, address: left + 1, operand: Expr::ZERO, value: pointer };
    active.receive("task", task);
    limb(&active, "count_is_positive", left);
    limb(&active, "count_is_small", MAX_WORDS - 1 - left);
    transfer(&active, "word", (Op::Sw, time), pointer, &[word.checked(&active, "word")]);

    air.zero("only_a_task_continues", continues * (continues - is_active));
    air.when(1 - continues).zero("last_word_leaves_none", left);
    air.when(continues).send("rest", Task { address: left, value: pointer + 4, ..task });
}
