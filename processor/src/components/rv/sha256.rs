//! `sha256_update`.

use std::array;

use septet_air::{
    Component,
    components::{
        rv::{instruction::Op, sha256::Row},
        sha256::BLOCK_WORDS,
    },
};
use septet_core::accelerator::SHA256;

use super::Asks;
use crate::{components::sha256, fill::ComponentTrace, riscv::Segment};

/// The state after a block, both as memory holds them.
pub fn compress(mut state: [u32; 8], block: [u32; 16]) -> [u32; 8] {
    let bytes: [u8; 64] = array::from_fn(|at| block[at / 4].to_le_bytes()[at % 4]);
    sha2::compress256(&mut state, &[bytes.into()]);
    state
}

pub(super) fn count(_: [u64; 2], mut add: impl FnMut(Component, usize)) {
    add(Component::RvSha256, 1);
    add(Component::RvWord, 32);
    sha256::COST.own_rows().for_each(|(component, rows)| add(component, rows));
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvSha256, &asks.tasks(&[Op::Sha256]), |task, asks| {
        let [before, after] = [0, 2].map(|slot| segment.words_at::<8>(task.time + slot));
        let block: [u64; 16] = segment.words_at(task.time + 1);
        let lent: [u64; 16] = array::from_fn(|at| (block[at ^ 3] as u32).swap_bytes().into());
        asks.call(SHA256, task.time, [&before, &[&after[..], &[BLOCK_WORDS]].concat()], &lent);
        Row {
            is_active: 1,
            time: task.time,
            pointers: [task.address, task.operand, task.value],
            before,
            block: block.map(|word| [word, word >> 16].map(|half| asks.bytes(half))),
            after,
        }
    })
}
