//! SHA-512's compression function, one row a call.
//!
//! A row reads the state and the block, hands them to the [`rounds`], adds what comes back to the
//! state and writes that. The cycle pairs these messages, since no other call has it.

mod constants;
pub mod mix;
pub mod rounds;

use alloc::format;
use core::{array, iter::zip};

use septet_core::{Opcode, accelerator::SHA512};

pub use self::constants::CONSTANTS;
use self::rounds::{Sha512Block, Sha512End, Sha512Start};
use super::{
    limbs::{BASE, range_check},
    request::Request,
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The memory words of a state.
pub const STATE_WORDS: usize = 4;
/// The memory words of a block.
pub const BLOCK_WORDS: usize = 8;
/// The slot in which a call reads the state.
pub const STATE_SLOT: u64 = 0;
/// The slot in which it reads the block, which may overlap the state.
pub const BLOCK_SLOT: u64 = 1;
/// The slot in which it writes the new state.
pub const RESULT_SLOT: u64 = 2;

/// A 64-bit word, as its low and its high half.
pub type Halves<T> = [T; 2];

/// Turns words between their own order and that of memory, which has the earlier of each two last.
pub fn swap_pairs<T: Copy, const N: usize>(words: [Halves<T>; N]) -> [Halves<T>; N] {
    array::from_fn(|at| words[at ^ 1])
}

cells! {
    /// One call. Limbs have 16 bits, the less significant first.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// The limbs of each half of the state.
        state: [[[T; 2]; 2]; 8],
        /// The message. The rounds keep its halves below 2^32.
        block: [[T; 2]; 16],
        /// The limbs of each half of the new state.
        sums: [[[T; 2]; 2]; 8],
        /// What each half of a sum loses modulo 2^32.
        carries: [[T; 2]; 8],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, state, block, sums, carries } = air.columns::<Row<Expr>>().now;
    let Request { before, clk, .. } = request;
    let mut after = before;
    after[1] = before[1] + BLOCK_WORDS as u64;
    let active = request.answer_function(air, Opcode::Accel.value(), SHA512.into(), after);

    range_check(&active, "state", state.as_flattened().as_flattened());
    range_check(&active, "sum", sums.as_flattened().as_flattened());
    let half = |limbs| Expr::from_digits(limbs, BASE);
    let [state, sums] = [state, sums].map(|words| words.map(|word| word.map(half)));
    let transfers = [
        ("state_word", STATE_SLOT, Expr::ZERO, before[0], &swap_pairs(state)[..]),
        ("block_word", BLOCK_SLOT, Expr::ZERO, before[1], &swap_pairs(block)),
        ("new_state_word", RESULT_SLOT, Expr::ONE, before[0], &swap_pairs(sums)),
    ];
    for (name, slot, writes, pointer, words) in transfers {
        for (offset, &word) in zip(0u64.., words.as_flattened().as_chunks().0) {
            let access = request.access(slot, writes, pointer + offset, word);
            active.send(&format!("{name}[{offset}]"), access);
        }
    }
    active.send("start", Sha512Start { clk, state });
    active.send("block", Sha512Block { clk, block });

    // Every term is an integer below 2^49 in magnitude, so the sums hold modulo 2^64.
    air.binary_each("carry_is_binary", carries);
    let reached = array::from_fn(|i| {
        let [low, high] = [0, 1].map(|h| sums[i][h] + carries[i][h] * (BASE * BASE) - state[i][h]);
        [low, high - carries[i][0]]
    });
    active.receive("end", Sha512End { clk, state: reached });
}
