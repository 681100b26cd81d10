//! Keccak-f[1600] (FIPS 202, section 3), in place in memory.
//!
//! [`state`] answers the core and accesses memory, and [`rounds`] permutes. [`Row`], [`theta`] and
//! [`chi`] are the frozen layout of format 1, which no new proof may use.

pub mod chi;
mod format1;
pub mod rounds;
pub mod state;
pub mod theta;

use core::array;

pub(super) use self::format1::constrain;
pub use self::format1::{PERIOD, Row, Sheet};
use crate::circuit::Expr;

/// The rounds of a permutation.
pub const ROUNDS: usize = 24;
/// The lanes of a state.
pub const LANES: usize = 25;
/// The memory words of a state. They have room for one more lane, which is left alone.
pub const WORDS: usize = 13;
/// The base-4 digits of a lane, in format 1.
pub const DIGITS: usize = 32;

/// The low half of a lane, then the high one.
pub type Lane<T> = [T; 2];

/// What step ι adds in each round: the output of a shift register, at bits `2^j - 1`.
pub const ROUND_CONSTANTS: [u64; ROUNDS] = {
    let (mut constants, mut register, mut step) = ([0; ROUNDS], 1u64, 0);
    while step < 7 * ROUNDS {
        constants[step / 7] |= (register & 1) << ((1 << (step % 7)) - 1);
        register = (register << 1) ^ ((register >> 7) * 0x171);
        step += 1;
    }
    constants
};

/// How far step ρ rotates each lane to the left, by `x` and then `y`.
pub const ROTATIONS: [[usize; 5]; 5] = {
    let (mut rotations, mut x, mut y, mut step) = ([[0; 5]; 5], 1, 0, 1);
    while step <= 24 {
        rotations[x][y] = step * (step + 1) / 2 % 64;
        (x, y, step) = (y, (2 * x + 3 * y) % 5, step + 1);
    }
    rotations
};

/// Step π: plane `y` afterwards, from the sheets before.
pub fn plane<L: Copy>(sheets: &[[L; 5]; 5], y: usize) -> [L; 5] {
    array::from_fn(|x| sheets[(x + 3 * y) % 5][x])
}

/// The lane with these digits in this base, the least significant first.
fn lane<'a>(digits: &[Expr<'a>], base: u64) -> Lane<Expr<'a>> {
    let (low, high) = digits.split_at(digits.len() / 2);
    [low, high].map(|half| Expr::from_digits(half.iter().copied(), base))
}
