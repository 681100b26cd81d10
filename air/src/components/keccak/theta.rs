//! Steps θ and ρ of Keccak on one sheet, one row a fact. Frozen, for format 1 only.

use alloc::format;
use core::{array, iter::zip};

use super::{DIGITS, Lane, ROTATIONS, lane};
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
    components::digits::{self, bits},
};

kinds! {
    Fact KeccakTheta = 17,
}

cells! {
    /// A sheet of Keccak's state, in halves below 2^32, and what follows from it and an effect.
    pub struct KeccakTheta<T> {
        /// Which sheet.
        x: T,
        /// Its lanes.
        lanes: [Lane<T>; 5],
        /// Their `xor`.
        parity: Lane<T>,
        /// The same, rotated left by one.
        rotated_parity: Lane<T>,
        /// Any lane.
        effect: Lane<T>,
        /// The `xor` of each lane and the effect, rotated as step ρ says.
        mixed: [Lane<T>; 5],
    }

    /// One sheet, in base-4 digits. A row of zeros is a true one.
    pub struct Row<T> {
        /// Flags for `x` from 1 to 4. Without any, `x` is 0.
        is_x: [T; 4],
        /// Its lanes.
        lanes: [[T; DIGITS]; 5],
        /// Their `xor`.
        parity: [T; DIGITS],
        /// What is added to each.
        effect: [T; DIGITS],
        /// How often it is looked up.
        uses: T,
    }
}

type Bits<'a> = [Expr<'a>; 64];

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_x: [x1, x2, x3, x4], lanes, parity, effect, uses } =
        air.columns::<Row<Expr>>().now;
    let is_x = [1 - (x1 + x2 + x3 + x4), x1, x2, x3, x4];
    air.binary_each("sheet_flag_is_binary", is_x);
    digits::check(air, "lane", lanes.as_flattened());
    digits::check(air, "parity", &parity);
    digits::check(air, "effect", &effect);

    let (lane_bits, parity_bits, effect_bits): ([Bits; 5], Bits, Bits) =
        (lanes.map(|lane| bits(&lane)), bits(&parity), bits(&effect));
    for (z, parity) in parity_bits.into_iter().enumerate() {
        let ones: Expr = lane_bits.iter().map(|lane| lane[z]).sum();
        air.zero(&format!("parity_is_the_xor[{z}]"), (ones - parity).outside_of([0, 2, 4]));
    }

    let mixed = array::from_fn(|y| {
        let sum: Bits = array::from_fn(|z| lane_bits[y][z].xor(effect_bits[z]));
        let choices = ROTATIONS.map(|distances| rotated(sum, distances[y]));
        [0, 1].map(|half| zip(is_x, choices).map(|(flag, lane)| flag * lane[half]).sum())
    });
    let fact = KeccakTheta {
        x: zip(is_x, 0u64..).map(|(flag, x)| flag * x).sum(),
        lanes: lanes.map(|digits| lane(&digits, 4)),
        parity: lane(&parity, 4),
        rotated_parity: rotated(parity_bits, 1),
        effect: lane(&effect, 4),
        mixed,
    };
    air.offer("sheet", uses, fact);
}

/// Towards the more significant end.
fn rotated(mut bits: Bits, distance: usize) -> Lane<Expr> {
    bits.rotate_right(distance);
    lane(&bits, 2)
}
