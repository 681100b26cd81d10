//! `RCOMBBASE`: one term of the random linear combination in a STARK verifier.
//!
//! It adds `alpha * (T(x) - T(z))` and `alpha * (T(x) - T(gz))` to two sums in the extension.

use septet_core::Opcode;

use super::{
    quad::Quad,
    request::{Request, set_elements},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The cell that holds `T(x)`. It moves to the top.
const TRACE_VALUE: usize = 7;
/// Where the sums for `z` and `gz` start.
const SUMS: [usize; 2] = [8, 10];
/// The cell that points at [`Row::openings`].
const OPENINGS_POINTER: usize = 13;
/// The cell that points at [`Row::randomness`].
const RANDOMNESS_POINTER: usize = 14;

cells! {
    /// One operation.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// The word that holds `T(z)` and `T(gz)`.
        openings: [T; 4],
        /// The word whose first half is `alpha`.
        randomness: [T; 4],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, openings, randomness } = air.columns::<Row<Expr>>().now;
    let before = request.before;
    let alpha = Quad([randomness[0], randomness[1]]);
    let at_x = Quad([before[TRACE_VALUE], Expr::ZERO]);

    let mut after = before;
    after[..=TRACE_VALUE].rotate_right(1);
    for (at, &opening) in SUMS.into_iter().zip(openings.as_chunks().0) {
        let sum = Quad::at(&before, at) + alpha * (at_x - Quad(opening));
        set_elements(&mut after, at, sum.0);
    }
    for pointer in [OPENINGS_POINTER, RANDOMNESS_POINTER] {
        after[pointer] = before[pointer] + 1;
    }

    let active = request.answer(air, Opcode::RCombBase.value(), after);
    let read = |slot, pointer: usize, word| request.access(slot, Expr::ZERO, before[pointer], word);
    active.send("openings", read(0, OPENINGS_POINTER, openings));
    active.send("randomness", read(1, RANDOMNESS_POINTER, randomness));
}
