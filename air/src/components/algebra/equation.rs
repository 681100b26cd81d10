//! Checks congruences of the form `k * a * b + l * c * d = sum`, one row each.
//!
//! The difference of the sides is `q * m` over the integers. As in [`limbs`](super::super::limbs),
//! that is checked a pair of 16-bit limbs at a time. Senders keep `k` and `l` within 3, and the
//! words of `sum` below 2^35, in magnitude. So a pair of columns stays below 2^57, a carry within
//! 2^31, and nothing wraps the field.

use alloc::{format, vec::Vec};
use core::{
    iter::{Sum, zip},
    ops::{Mul, Sub},
};

use super::{MAX_WORDS, number::Split, padded, widths};
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
    components::limbs::{BASE, CARRY_OFFSET, pairs, range_check},
};

/// What is added to the quotient's top limb, since the quotient may be negative.
pub const QUOTIENT_OFFSET: u64 = 8;

widths!();

kinds! {
    Token Equation = 27,
    Token Term = 28,
}

cells! {
    /// The two terms with this id, or else zero, are congruent to `sum`.
    pub struct Equation<T> {
        /// Unique in the whole proof.
        id: T,
        /// The words of its numbers: 8 or 12.
        words: T,
        /// 1 if it has terms.
        has_terms: T,
        /// The modulus.
        modulus: [T; MAX_WORDS],
        /// The right side.
        sum: [T; MAX_WORDS],
    }

    /// A product on the left side of an equation.
    pub struct Term<T> {
        /// The equation's.
        id: T,
        /// A small integer.
        factor: T,
        /// Two numbers.
        numbers: [[T; MAX_WORDS]; 2],
    }

    /// One equation. Numbers are in pairs of 16-bit limbs, the least significant first.
    pub struct Row<T, const W: usize> {
        /// 0 on an idle row.
        is_active: T,
        /// The equation's id.
        id: T,
        /// 1 if it has terms.
        has_terms: T,
        /// The small integer of each.
        factors: [T; 2],
        /// Their numbers.
        terms: [[[[T; 2]; W]; 2]; 2],
        /// The words of the right side.
        sum: [T; W],
        /// The modulus.
        modulus: [[T; 2]; W],
        /// The quotient, but for its top limb.
        quotient: [[T; 2]; W],
        /// That limb, plus [`QUOTIENT_OFFSET`].
        quotient_top: T,
        /// The carry out of each pair of columns, plus [`CARRY_OFFSET`].
        carries: [[[T; 2]; 2]; W],
    }
}

impl<T: Copy + Mul<Output = T> + Sub<Output = T> + Sum, const W: usize> Row<T, W> {
    /// What the terms exceed `q * m` by at the weight of each limb, given the quotient's true top.
    pub fn columns(&self, top: T) -> Vec<T> {
        let quotient = [self.quotient.as_flattened(), &[top]].concat();
        let column = |left: &[T], right: &[T], index: usize| -> T {
            let first = (index + 1).saturating_sub(right.len());
            (first..left.len().min(index + 1)).map(|at| left[at] * right[index - at]).sum()
        };
        let excess = |index: usize| {
            let terms = zip(self.factors, &self.terms);
            let terms =
                terms.map(|(k, [a, b])| k * column(a.as_flattened(), b.as_flattened(), index));
            terms.sum::<T>() - column(&quotient, self.modulus.as_flattened(), index)
        };
        (0..4 * W).map(excess).collect()
    }
}

fn constrain<const W: usize>(air: &Builder) {
    let row = air.columns::<Row<Expr, W>>().now;
    let Row { is_active, id, has_terms, .. } = row;
    air.binary("activity_is_binary", is_active);
    let (active, words) = (air.when(is_active), (W as u64).into());
    let (modulus, sum) = (padded(&pairs(row.modulus.as_flattened())), padded(&row.sum));
    active.receive("equation", Equation { id, words, has_terms, modulus, sum });
    active.look_up("modulus", Split::new(row.modulus));

    air.zero("only_an_equation_has_terms", has_terms * (has_terms - is_active));
    air.when(1 - has_terms).equal_each("absent_term_is_zero", row.factors, [Expr::ZERO; 2]);
    for (at, (factor, limbs)) in zip(row.factors, row.terms).enumerate() {
        let (air, numbers) =
            (air.when(has_terms), limbs.map(|each| padded(&pairs(each.as_flattened()))));
        air.receive(&format!("term[{at}]"), Term { id, factor, numbers });
        air.look_up(&format!("left[{at}]"), Split::new(limbs[0]));
        air.look_up(&format!("right[{at}]"), Split::new(limbs[1]));
    }

    range_check(&active, "quotient", &[row.quotient.as_flattened(), &[row.quotient_top]].concat());
    range_check(&active, "carry", row.carries.as_flattened().as_flattened());
    let columns = pairs(&row.columns(row.quotient_top - is_active * QUOTIENT_OFFSET));
    let mut carry_in = Expr::ZERO;
    for (at, (pair, &limbs)) in zip(columns, row.carries.as_flattened()).enumerate() {
        let carry_out = Expr::from_digits(limbs, BASE) - is_active * CARRY_OFFSET;
        let excess = pair - row.sum.get(at).copied().unwrap_or_default() + carry_in;
        air.equal(&format!("pair_balances[{at}]"), excess, carry_out * (BASE * BASE));
        carry_in = carry_out;
    }
    air.zero("nothing_is_carried_out", carry_in);
}
