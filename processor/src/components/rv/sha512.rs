//! `sha512_update`.

use std::array;

use septet_air::{
    Component,
    circuit::Cells,
    components::{
        rv::{
            adapter::accesses_from,
            instruction::Op,
            sha512::{POINTERS, POINTERS_AFTER, Row},
        },
        sha512::{BLOCK_SLOT, STATE_SLOT, swap_pairs},
    },
};
use septet_core::accelerator::SHA512;

use super::Asks;
use crate::{components::sha512, fill::ComponentTrace, riscv::Segment};

/// The state after a block, both as memory holds them.
pub fn compress(state: [u32; 16], block: [u32; 32]) -> [u32; 16] {
    let mut state = array::from_fn(|at| sha512::join([0, 1].map(|h| state[2 * at + h].into())));
    let bytes: [u8; 128] = array::from_fn(|at| block[at / 4].to_le_bytes()[at % 4]);
    sha2::compress512(&mut state, &[bytes.into()]);
    array::from_fn(|at| (state[at / 2] >> (at % 2 * 32)) as u32)
}

pub(super) fn count(_: [u64; 2], mut add: impl FnMut(Component, usize)) {
    add(Component::RvSha512, 1);
    add(Component::RvWord, 64);
    sha512::COST.own_rows().for_each(|(component, rows)| add(component, rows));
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvSha512, &asks.tasks(&[Op::Sha512]), |task, asks| {
        let time = task.time;
        let [before, after]: [[[u64; 2]; 8]; 2] =
            [0, 2].map(|slot| Cells::from_cells(segment.words_at::<16>(time + slot)));
        let block: [u64; 32] = segment.words_at(time + 1);
        let lent: [u64; 32] = array::from_fn(|at| (block[at ^ 3] as u32).swap_bytes().into());
        let state = swap_pairs(before);
        asks.call(SHA512, time, [&POINTERS, &POINTERS_AFTER], &[]);
        asks.lend(accesses_from(time, STATE_SLOT, false, POINTERS[0], state.as_flattened()));
        asks.lend(accesses_from(time, BLOCK_SLOT, false, POINTERS[1], &lent));
        Row {
            is_active: 1,
            time,
            pointers: [task.address, task.operand, task.value],
            before,
            block: block.map(|word| [word, word >> 16].map(|half| asks.bytes(half))),
            after,
        }
    })
}
