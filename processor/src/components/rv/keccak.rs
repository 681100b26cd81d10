//! `keccakf`.

use std::array;

use septet_air::{
    Component,
    components::rv::{
        instruction::Op,
        keccak::{Row, WORDS},
    },
};
use septet_core::accelerator::KECCAK;

use super::Asks;
use crate::{components::keccak, fill::ComponentTrace, riscv::Segment};

/// Keccak-f on a state as memory holds it.
pub fn permute(words: [u32; WORDS]) -> [u32; WORDS] {
    let lanes = array::from_fn(|at| u64::from(words[2 * at]) | u64::from(words[2 * at + 1]) << 32);
    let lanes = keccak::permute(lanes);
    array::from_fn(|at| (lanes[at / 2] >> (at % 2 * 32)) as u32)
}

pub(super) fn count(_: [u64; 2], mut add: impl FnMut(Component, usize)) {
    add(Component::RvKeccak, 1);
    add(Component::RvWord, 2 * WORDS);
    keccak::COST.own_rows().for_each(|(component, rows)| add(component, rows));
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvKeccak, &asks.tasks(&[Op::Keccak]), |task, asks| {
        let [before, after] = [0, 2].map(|slot| segment.words_at(task.time + slot));
        asks.call(KECCAK, task.time, [&[], &[]], &before);
        Row { is_active: 1, time: task.time, pointer: task.value, before, after }
    })
}
