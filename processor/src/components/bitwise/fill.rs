//! The trace of `and` and `xor`.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        bitwise::{DIGITS, Row},
    },
    messages::Bitwise,
};

use crate::{
    fill::{ComponentTrace, Requests, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the bitwise component.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    row_for_each(Component::Bitwise, &requests.bitwise, Row::zeroed(), |operation| {
        let Bitwise { is_xor, left, right, result } = *operation;
        Row { is_xor, left: digits(left), right: digits(right), result, uses: 1 }
    })
}

/// The last digit takes all that is left, so the digits spell even a value that is too large.
fn digits(value: u64) -> [u64; DIGITS] {
    let mut digits = std::array::from_fn(|digit| value >> (2 * digit) & 3);
    digits[DIGITS - 1] = value >> (2 * (DIGITS - 1));
    digits
}
