//! Integers of any length in 16-bit limbs, the least significant first.
//!
//! Equations are checked a *pair* of limbs at a time, with a carry from each pair to the next.
//!
//! # Why nothing wraps the field
//!
//! Callers keep limbs at or below 2^16, or 2^17 in `c` and `r`, and give each product a factor of
//! at most [`MAX_LIMBS`] = 2^6 limbs. So a column of a product is at most 2^38, a column of
//! `a * b + c - q * m - r` is below 2^39 in magnitude, and a pair of columns is below 2^56. A carry
//! is two range-checked limbs less 2^31, so it is at most 2^31 in magnitude. Hence
//! `|pair + carry_in - 2^32 * carry_out| < 2^56 + 2^31 + 2^63 < p`, and it is zero in the field only
//! if it is zero as an integer. Weighted by powers of 2^32, these equations add up to the whole
//! one. An honest carry is below 2^25 in magnitude, so it always fits.
//!
//! In a comparison the carries are bits, and both sides are below 2^34.

use alloc::{format, vec::Vec};
use core::{
    iter::{Sum, once},
    ops::Mul,
};

use crate::{
    circuit::{Builder, Expr},
    messages::Range16,
};

/// The bits in a limb.
pub const LIMB_BITS: u32 = 16;
/// One more than the largest limb.
pub const BASE: u64 = 1 << LIMB_BITS;
/// The most limbs in the shorter factor of a product.
pub const MAX_LIMBS: usize = 64;
/// What is added to a carry, which may be negative, before it is split in two limbs.
pub const CARRY_OFFSET: u64 = 1 << 31;

/// The integers of the equation `a * b + c = q * m + r`.
#[derive(Clone, Copy, Debug)]
pub struct MultiplyAdd<'a, T> {
    /// `a` and `b`.
    pub factors: [&'a [T]; 2],
    /// `c`.
    pub addend: &'a [T],
    /// `q`.
    pub quotient: &'a [T],
    /// `m`.
    pub modulus: &'a [T],
    /// `r`.
    pub remainder: &'a [T],
}

impl<T: Copy + Mul<Output = T> + Sum> MultiplyAdd<'_, T> {
    /// What the left and the right side have at the weight of limb `index`, before any carry.
    pub fn column(&self, index: usize) -> [T; 2] {
        let side = |[left, right]: [&[T]; 2], addend: &[T]| {
            let partner = |at: usize| right.get(index.checked_sub(at)?);
            let products = (0..left.len()).filter_map(|at| Some(left[at] * *partner(at)?));
            products.chain(addend.get(index).copied()).sum()
        };
        [side(self.factors, self.addend), side([self.quotient, self.modulus], self.remainder)]
    }
}

/// Requires the equation over the integers. `a * b + c` must lie within one more pair of limbs than
/// there are `carries`. The caller bounds all limbs but those of the carries.
pub(super) fn multiply_add<'a>(
    air: &Builder<'a>,
    equation: MultiplyAdd<'_, Expr<'a>>,
    carries: &[[Expr<'a>; 2]],
) {
    let MultiplyAdd { factors: [a, b], addend, quotient, modulus, remainder } = equation;
    let columns = 2 * (carries.len() + 1);
    assert!(a.len() + b.len() <= columns && addend.len().max(remainder.len()) <= columns);
    assert!(a.len().min(b.len()) <= MAX_LIMBS && quotient.len().min(modulus.len()) <= MAX_LIMBS);

    range_check(air, "carry", carries.as_flattened());
    let carries = carries.iter().map(|&limbs| Expr::from_digits(limbs, BASE) - CARRY_OFFSET);
    let mut carry_in = Expr::ZERO;
    for (index, carry_out) in carries.chain(once(Expr::ZERO)).enumerate() {
        let pair = [2 * index, 2 * index + 1].map(|at| equation.column(at));
        let excess = Expr::from_digits(pair.map(|[left, right]| left - right), BASE);
        air.equal(&format!("pair_balances[{index}]"), excess + carry_in, carry_out * (BASE * BASE));
        carry_in = carry_out;
    }

    // No term is negative and their sum is far below p, so each of them is zero.
    let beyond = (columns..quotient.len() + modulus.len()).map(|index| equation.column(index)[1]);
    if beyond.len() > 0 {
        air.zero("nothing_overflows", beyond.sum());
    }
}

/// Requires `small + slack + 1 = large`. `small` and `slack` have one more pair of limbs than there
/// are `carries`, and `large` has one limb more than they: a bit. The caller bounds the limbs of
/// `small` and `large`.
pub(super) fn less_than<'a>(
    air: &Builder<'a>,
    [small, large]: [&[Expr<'a>]; 2],
    slack: &[Expr<'a>],
    carries: &[Expr<'a>],
) {
    let limbs = 2 * (carries.len() + 1);
    assert!(small.len() == limbs && slack.len() == limbs && large.len() == limbs + 1);

    range_check(air, "slack", slack);
    for (index, &carry) in carries.iter().enumerate() {
        air.binary(&format!("carry_is_binary[{index}]"), carry);
    }
    let [small, slack, large_pairs] = [small, slack, large].map(pairs);
    let mut carry_in = Expr::ONE;
    for (index, &carry_out) in carries.iter().chain(large.last()).enumerate() {
        let sum = small[index] + slack[index] + carry_in;
        let name = format!("slack_fills_the_gap[{index}]");
        air.equal(&name, sum, large_pairs[index] + carry_out * (BASE * BASE));
        carry_in = carry_out;
    }
}

/// Requires that each limb is below 2^16.
pub(super) fn range_check<'a>(air: &Builder<'a>, name: &str, limbs: &[Expr<'a>]) {
    for (index, &value) in limbs.iter().enumerate() {
        air.look_up(&format!("{name}[{index}]"), Range16 { value });
    }
}

/// 1 if all of some range-checked limbs are zero, else 0. `inverse` is that of their sum.
pub(super) fn is_zero<'a>(
    air: &Builder<'a>,
    name: &str,
    limbs: &[Expr<'a>],
    inverse: Expr<'a>,
) -> Expr<'a> {
    let sum: Expr = limbs.iter().copied().sum();
    let is_zero = 1 - sum * inverse;
    air.zero(name, sum * is_zero);
    is_zero
}

/// The same integer in 32-bit limbs. An odd limb at the end is left out.
pub(super) fn pairs<'a>(limbs: &[Expr<'a>]) -> Vec<Expr<'a>> {
    limbs.as_chunks().0.iter().map(|&[low, high]| low + high * BASE).collect()
}
