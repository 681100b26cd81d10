//! Expressions in the quadratic extension, modulo `x^2 - x + 2`.

use core::ops::{Add, Mul, Sub};

use super::request::elements_at;
use crate::circuit::Expr;

/// The constant coefficient, then that of `x`.
#[derive(Clone, Copy)]
pub(super) struct Quad<'a>(pub [Expr<'a>; 2]);

impl<'a> Quad<'a> {
    /// The element in two stack cells: the coefficient of `x` is the upper one.
    pub fn at(cells: &[Expr<'a>], at: usize) -> Self {
        Self(elements_at(cells, at))
    }

    /// The product with an element of the base field.
    pub fn scale(self, factor: impl Into<Expr<'a>>) -> Self {
        let factor = factor.into();
        Self(self.0.map(|coefficient| coefficient * factor))
    }
}

impl Add for Quad<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1].map(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Quad<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1].map(|i| self.0[i] - other.0[i]))
    }
}

impl Mul for Quad<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let ([a0, a1], [b0, b1]) = (self.0, other.0);
        let (low, high) = (a0 * b0, a1 * b1);
        Self([low - high - high, (a0 + a1) * (b0 + b1) - low])
    }
}
