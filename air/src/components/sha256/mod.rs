//! SHA-256's compression function, one row a call.
//!
//! A row reads the block, hands it and the state to the [`rounds`], and adds what comes back to the
//! state. The cycle pairs the two messages, since no other call has it.

pub mod rounds;

use alloc::format;
use core::{array, iter::zip};

use septet_core::{Opcode, accelerator::SHA256};

use self::rounds::{Sha256End, Sha256Start};
use super::{
    limbs::{BASE, range_check},
    request::{Request, elements_at},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The cell that holds the address of the block, under the eight of the state.
pub const POINTER: usize = 8;
/// The memory words of a block.
pub const BLOCK_WORDS: u64 = 4;
/// The cells of `d` and `h`. The first round splits the rest of the state into bits.
pub const UNSPLIT: [usize; 2] = [3, 7];

cells! {
    /// One call. Limbs have 16 bits, the less significant first.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// The limbs of `d` and `h`.
        unsplit: [[T; 2]; 2],
        /// The message.
        block: [T; 16],
        /// The limbs of the new state.
        sums: [[T; 2]; 8],
        /// What each sum loses modulo 2^32.
        carries: [T; 8],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, unsplit, block, sums, carries } = air.columns::<Row<Expr>>().now;
    let Request { before, clk, .. } = request;
    let word = |limbs| Expr::from_digits(limbs, BASE);
    let (state, new_state) = (array::from_fn(|i| before[i]), sums.map(word));

    let mut after = before;
    after[..POINTER].copy_from_slice(&new_state);
    after[POINTER] = before[POINTER] + BLOCK_WORDS;
    let active = request.answer_function(air, Opcode::Accel.value(), SHA256.into(), after);

    for offset in 0..BLOCK_WORDS {
        let cells = elements_at(&block, 4 * offset as usize);
        let read = request.access(0, Expr::ZERO, before[POINTER] + offset, cells);
        active.send(&format!("block_word[{offset}]"), read);
    }
    range_check(&active, "unsplit", unsplit.as_flattened());
    air.equal_each("state_is_split", unsplit.map(word), UNSPLIT.map(|cell| before[cell]));
    active.send("start", Sha256Start { clk, state, block });

    // Every term is an integer below 2^36 in magnitude, so this holds modulo 2^32.
    range_check(&active, "sum", sums.as_flattened());
    air.binary_each("carry_is_binary", carries);
    let mut reached = new_state;
    for (cell, (start, carry)) in zip(&mut reached, zip(state, carries)) {
        *cell = *cell + carry * (BASE * BASE) - start;
    }
    active.receive("end", Sha256End { clk, state: reached });
}
