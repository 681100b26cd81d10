//! The trace of the words that hints store.

use septet_air::{
    Component,
    components::rv::{
        hint::{MAX_WORDS, Row},
        instruction::Op,
    },
};

use super::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn count([words, _]: [u64; 2], mut add: impl FnMut(Component, usize)) {
    let words = words.min(MAX_WORDS) as usize;
    add(Component::RvHint, words);
    add(Component::RvWord, words);
}

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    let mut words = Vec::new();
    for task in asks.tasks(&[Op::Hint]) {
        let stores = segment.accesses_at(task.time);
        words.extend(stores.iter().zip((0..stores.len() as u64).rev()));
    }
    asks.rows(Component::RvHint, &words, |&(store, left), asks| {
        asks.limb((MAX_WORDS - 1).wrapping_sub(left));
        Row {
            is_active: 1,
            time: store.time,
            pointer: store.address,
            left: asks.limb(left),
            continues: (left > 0).into(),
            word: asks.limbs(store.new),
        }
    })
}
