//! The trace of `xorin`.

use septet_air::{
    Component,
    components::rv::{
        instruction::Op,
        messages::Operation,
        xorin::{MAX_BYTES, Row},
    },
};

use super::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

const MAX_WORDS: usize = MAX_BYTES as usize / 4;

pub(super) fn count([_, bytes]: [u64; 2], mut add: impl FnMut(Component, usize)) {
    let words = bytes.min(MAX_BYTES) as usize / 4;
    add(Component::RvXorin, words + 1);
    add(Component::RvLogic, words);
    add(Component::RvWord, 3 * words);
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    let mut rows = Vec::new();
    for task in asks.tasks(&[Op::Xorin]) {
        let [input, old, new] =
            [0, 1, 2].map(|slot| segment.words_at::<{ MAX_WORDS + 1 }>(task.time + slot));
        rows.extend((0..=task.operand.min(MAX_BYTES)).step_by(4).enumerate().map(|(at, done)| {
            Row {
                is_active: 1,
                time: task.time,
                source: task.address + done,
                destination: task.value + done,
                length: task.operand - done,
                continues: (done < task.operand).into(),
                input: input[at],
                old: old[at],
                new: new[at],
            }
        }));
    }
    asks.rows(Component::RvXorin, &rows, |&row, asks| {
        asks.limb(MAX_BYTES.wrapping_sub(row.length));
        let xor = Operation { op: Op::Xor.number(), x: row.old, y: row.input, result: row.new };
        asks.operations.extend((row.continues == 1).then_some(xor));
        row
    })
}
