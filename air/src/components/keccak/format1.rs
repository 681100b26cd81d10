//! Keccak-f as proofs of format 1 have it, one row a round. Frozen.
//!
//! A call takes 32 rows: the first reads the state, 24 hold it before each round, the next writes
//! it, and the rest are idle. These rows hold only whole halves of lanes. They look up everything
//! that needs bits: in `theta` a sheet at a time, and in `chi` a plane at a time. That also keeps
//! every half below 2^32.

use alloc::format;
use core::{array, iter::zip};

use septet_core::{Opcode, accelerator::KECCAK};

use super::{Lane, ROUND_CONSTANTS, ROUNDS, WORDS, chi::KeccakChi, plane, theta::KeccakTheta};
use crate::{
    cells,
    circuit::{Builder, Edge, Expr, Frame},
    components::request::Request,
    messages::Bitwise,
};

/// The rows of a call.
pub const PERIOD: usize = 32;

cells! {
    /// What steps θ and ρ find in a sheet, the five lanes with one `x`, and make of it.
    pub struct Sheet<T> {
        /// The `xor` of its lanes.
        parity: Lane<T>,
        /// The same, rotated left by one.
        rotated_parity: Lane<T>,
        /// What θ adds to each lane.
        effect: Lane<T>,
        /// The lanes after θ and ρ.
        mixed: [Lane<T>; 5],
    }

    /// One round.
    pub struct Row<T> {
        /// What the core asks for. It stays for as long as the call.
        request: Request<T>,
        /// Lane `x + 5 y` before the round, then the spare one.
        lanes: [Lane<T>; 2 * WORDS],
        /// Each sheet's part in the round.
        sheets: [Sheet<T>; 5],
        /// The first lane after χ and before ι.
        corner: Lane<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let rows = |holds: fn(usize) -> bool| air.periodic((0..PERIOD).map(|row| holds(row).into()));
    let (reads, writes) = (rows(|row| row == 0), rows(|row| row == ROUNDS));
    let in_round = air.when(rows(|row| row < ROUNDS));

    let Request { is_active, before, .. } = now.request;
    now.request.answer_function(&air.when(reads), Opcode::Accel.value(), KECCAK.into(), before);
    in_round.equal_each("request_is_kept", next.request, now.request);
    in_round.equal_each("spare_lane_is_kept", next.lanes[25], now.lanes[25]);
    air.pin("last_row_is_idle", Edge::Last, is_active, 0);

    // The read takes slot 0, and the write slot 1.
    let accesses = air.when(is_active * (reads + writes));
    for (offset, &word) in zip(0u64.., now.lanes.as_flattened().as_chunks().0) {
        let mut access = now.request.access(0, writes, before[0] + offset, word);
        access.time = access.time + writes;
        accesses.send(&format!("state_word[{offset}]"), access);
    }
    round(&in_round.when(is_active), &now, &next);
}

fn round<'a>(air: &Builder<'a>, now: &Row<Expr<'a>>, next: &Row<Expr<'a>>) {
    let xor = |name: &str, index: usize, [left, right, result]: [Lane<Expr<'a>>; 3]| {
        for half in 0..2 {
            let (left, right, result) = (left[half], right[half], result[half]);
            let fact = Bitwise { is_xor: Expr::ONE, left, right, result };
            air.look_up(&format!("{name}[{}]", 2 * index + half), fact);
        }
    };

    for (x, Sheet { parity, rotated_parity, effect, mixed }) in now.sheets.into_iter().enumerate() {
        let (left, right) = (now.sheets[(x + 4) % 5], now.sheets[(x + 1) % 5]);
        xor("effect", x, [left.parity, right.rotated_parity, effect]);
        let lanes = array::from_fn(|y| now.lanes[x + 5 * y]);
        let fact =
            KeccakTheta { x: (x as u64).into(), lanes, parity, rotated_parity, effect, mixed };
        air.look_up(&format!("theta[{x}]"), fact);
    }

    let mut lanes = next.lanes;
    lanes[0] = now.corner;
    for (y, &output) in lanes.as_chunks().0.iter().enumerate() {
        let input = plane(&now.sheets.map(|sheet| sheet.mixed), y);
        air.look_up(&format!("chi[{y}]"), KeccakChi { input, output });
    }

    let constant = |shift: u32| {
        let halves = ROUND_CONSTANTS.into_iter().map(|lane| (lane >> shift) % (1 << 32));
        air.periodic(halves.chain([0; PERIOD - ROUNDS]))
    };
    xor("iota", 0, [now.corner, [0, 32].map(constant), next.lanes[0]]);
}
