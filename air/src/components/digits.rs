//! Numbers in base 4. Both bits of such a digit are cubics in it, so a row needs half the columns
//! that bits would take.

use alloc::format;
use core::array;

use septet_core::{Felt, FieldElement};

use crate::circuit::{Builder, Expr};

/// Requires that each digit is below four.
pub(super) fn check<'a>(air: &Builder<'a>, name: &str, digits: &[Expr<'a>]) {
    for (index, &digit) in digits.iter().enumerate() {
        air.zero(&format!("{name}_digit_is_below_four[{index}]"), digit.outside_of(0..4));
    }
}

/// The bits of some digits. Both start with the least significant.
pub(super) fn bits<'a, const N: usize>(digits: &[Expr<'a>]) -> [Expr<'a>; N] {
    array::from_fn(|index| {
        let digit = digits[index / 2];
        // The cubic that maps 0, 1, 2, 3 to 0, 0, 1, 1.
        let high = digit * (digit - 1) * (7 - digit - digit) * Felt::new(6).inv();
        [digit - high - high, high][index % 2]
    })
}
