//! `FRIE2F4`: folds four values of a FRI layer into one.
//!
//! The stack holds `[V3, V2, V1, V0, position, segment, power, PREVIOUS, ALPHA, pointer]`, in which
//! capitals are elements of the extension. Each result is a polynomial in these and a few helpers,
//! and goes straight into the message.

use core::{array, iter::zip};

use septet_core::{Felt, FieldElement, MODULUS, Opcode, StarkField};

use super::{quad::Quad, request::Request};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The cell that says which of the four values the previous layer gave.
pub const SEGMENT: usize = 9;
/// The cell that holds a power of the domain's generator.
pub const POWER: usize = 10;

/// The inverse of the fourth root of unity, 2^48.
const ROOT_INVERSE: Felt = Felt::new(MODULUS - (1 << 48));
const HALF: Felt = Felt::new(MODULUS.div_ceil(2));

cells! {
    /// One operation.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// 1 at the segment, 0 at the others.
        is_segment: [T; 4],
        /// The inverse of the domain point at which `V0` was evaluated.
        x_inverse: T,
        /// The cell that the pop uncovers. The core's overflow answers for it.
        uncovered: T,
    }
}

/// What takes the domain point of a segment to that of segment 0.
pub fn rotation(segment: u64) -> Felt {
    ROOT_INVERSE.exp_vartime(segment)
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, is_segment, x_inverse, uncovered } = air.columns::<Row<Expr>>().now;
    let before = request.before;
    let values = [6, 4, 2, 0].map(|at| Quad::at(&before, at));
    let (position, segment, power) = (before[8], before[SEGMENT], before[POWER]);
    let (previous, alpha, pointer) = (Quad::at(&before, 11), Quad::at(&before, 13), before[15]);
    let rotation = choose(is_segment, [0, 1, 2, 3].map(rotation));

    let point = alpha.scale(x_inverse);
    let even = fold_pair(values[0], values[2], point);
    let odd = fold_pair(values[1], values[3], point.scale(ROOT_INVERSE));
    let folded = fold_pair(even, odd, point * point);

    let [[even0, even1], [odd0, odd1], [folded0, folded1]] = [even.0, odd.0, folded.0];
    let ([is0, is1, is2, is3], square) = (is_segment, power * power);
    #[rustfmt::skip]
    let after = [
        even1, even0, odd1, odd0, is3, is2, is1, is0,
        square, rotation, pointer + 2, square * square, position, folded1, folded0, uncovered,
    ];
    let active = request.answer(air, Opcode::FriE2F4.value(), after);

    air.binary_each("segment_flag_is_binary", is_segment);
    active.equal("one_segment_is_flagged", is_segment.into_iter().sum(), 1);
    active.equal("flag_marks_the_segment", choose(is_segment, [0u64, 1, 2, 3]), segment);
    let flagged = array::from_fn(|i| choose(is_segment, values.map(|value| value.0[i])));
    active.equal_each("previous_value_is_at_the_segment", previous.0, flagged);
    // This also rules out a power of zero.
    active.equal("x_is_inverted", power * rotation * Felt::GENERATOR * x_inverse, 1);
}

/// The option whose flag is 1.
fn choose<'a>(flags: [Expr<'a>; 4], options: [impl Into<Expr<'a>>; 4]) -> Expr<'a> {
    zip(flags, options).map(|(flag, option)| flag * option).sum()
}

/// The line through `(1, at_plus)` and `(-1, at_minus)`, at `point`.
fn fold_pair<'a>(at_plus: Quad<'a>, at_minus: Quad<'a>, point: Quad<'a>) -> Quad<'a> {
    (at_plus + at_minus + (at_plus - at_minus) * point).scale(HALF)
}
