//! A call of Keccak-f: reads the state, hands it to the [`rounds`], and writes what they return.
//!
//! It takes four rows: the low and the high halves of the lanes before, and the same after. Each
//! half is two limbs, whose sparse forms are looked up. That also keeps every half below 2^32.

use alloc::format;
use core::{array, iter::zip};

use septet_core::{Opcode, accelerator::KECCAK};

use super::{
    LANES, WORDS,
    rounds::{self, KeccakQuarter},
};
use crate::{
    cells,
    circuit::{Builder, Edge, Expr, Frame},
    components::{
        request::Request,
        spread::{BITS, Spread},
    },
};

/// The rows of a call.
pub const PERIOD: usize = 4;

cells! {
    /// Sixteen bits of a lane.
    pub struct Limb<T> {
        /// In base 2.
        dense: T,
        /// In base 8.
        sparse: T,
    }

    /// Half of the state.
    pub struct Row<T> {
        /// What the core asks for. It stays for as long as the call.
        request: Request<T>,
        /// This half of lane `x + 5 y`, the low limb first.
        halves: [[Limb<T>; 2]; LANES],
        /// The two elements that follow the state in its last word.
        spare: [T; 2],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let rows = |values: [u64; PERIOD]| air.periodic(values);
    let (reads, writes) = (rows([1, 0, 0, 0]), rows([0, 0, 1, 0]));
    let (is_before, goes_on) = (rows([1, 1, 0, 0]), rows([1, 1, 1, 0]));

    let Request { is_active, clk, before, .. } = now.request;
    now.request.answer_function(&air.when(reads), Opcode::Accel.value(), KECCAK.into(), before);
    air.when(goes_on).equal_each("request_is_kept", next.request, now.request);
    air.when(goes_on).equal_each("spare_lane_is_kept", next.spare, now.spare);
    air.pin("last_row_is_idle", Edge::Last, is_active, 0);
    let active = air.when(is_active);

    // The read takes slot 0, and the write slot 1.
    let half = |[low, high]: [Limb<_>; 2]| Expr::from_digits([low.dense, high.dense], 1 << BITS);
    let mut lanes = [now.spare; 2 * WORDS];
    for (lane, (low, high)) in zip(&mut lanes, zip(now.halves, next.halves)) {
        *lane = [low, high].map(half);
    }
    for (offset, &word) in zip(0u64.., lanes.as_flattened().as_chunks().0) {
        let mut access = now.request.access(0, writes, before[0] + offset, word);
        access.time = access.time + writes;
        active.when(reads + writes).send(&format!("state_word[{offset}]"), access);
    }

    for (index, &Limb { dense, sparse }) in now.halves.as_flattened().iter().enumerate() {
        let length = (BITS as u64).into();
        active.look_up(&format!("limb[{index}]"), Spread { length, dense, sparse });
    }
    let result = (rounds::ROWS_PER_CALL - rounds::QUARTERS) as u64;
    let position = rows([0, 2, result, result + 2]);
    for limb in 0..2 {
        let limbs = array::from_fn(|lane| now.halves[lane][limb].sparse);
        let quarter = KeccakQuarter { clk, position: position + limb as u64, limbs };
        active.when(is_before).send(&format!("input[{limb}]"), quarter);
        active.when(1 - is_before).receive(&format!("result[{limb}]"), quarter);
    }
}
