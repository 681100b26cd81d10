//! Step χ of Keccak on one plane, one row a fact. Frozen, for format 1 only.

use core::array;

use super::{DIGITS, Lane, lane};
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
    components::digits::{self, bits},
};

kinds! {
    Fact KeccakChi = 18,
}

cells! {
    /// Keccak's step χ maps one plane to another, in halves below 2^32.
    pub struct KeccakChi<T> {
        /// The lanes before.
        input: [Lane<T>; 5],
        /// The lanes after.
        output: [Lane<T>; 5],
    }

    /// One plane. A row of zeros is a true one.
    pub struct Row<T> {
        /// Its lanes before, in base-4 digits.
        input: [[T; DIGITS]; 5],
        /// Its lanes after.
        output: [Lane<T>; 5],
        /// How often it is looked up.
        uses: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { input, output, uses } = air.columns::<Row<Expr>>().now;
    digits::check(air, "input", input.as_flattened());

    let lanes: [[Expr; 64]; 5] = input.map(|digits| bits(&digits));
    let chi = array::from_fn(|x| {
        let [own, next, last] = [0, 1, 2].map(|step| lanes[(x + step) % 5]);
        let bits: [Expr; 64] = array::from_fn(|z| own[z].xor((1 - next[z]) * last[z]));
        lane(&bits, 2)
    });
    air.equal_each("output_matches_the_digits", output, chi);
    air.offer("plane", uses, KeccakChi { input: input.map(|digits| lane(&digits, 4)), output });
}
