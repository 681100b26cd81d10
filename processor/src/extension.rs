//! The quadratic extension of the field, modulo `x^2 - x + 2`.
//!
//! `winter-math` 0.13.1 has this type, but its product is wrong for rare operands, which a program
//! can choose: `double` may leave a value unreduced.

use std::ops::{Add, Mul, Sub};

use septet_core::{Felt, FieldElement};

/// `Quad(a, b)` is `a + b * x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quad(pub Felt, pub Felt);

impl Quad {
    /// The element in two stack cells: the coefficient of `x` is the upper one.
    pub fn at(cells: &[u64], at: usize) -> Self {
        Self(Felt::new(cells[at + 1]), Felt::new(cells[at]))
    }

    /// The inverse of [`Self::at`].
    pub fn cells(self) -> [u64; 2] {
        [self.1.as_int(), self.0.as_int()]
    }

    pub fn inverse(self) -> Option<Self> {
        let conjugate = Self(self.0 + self.1, -self.1);
        let Self(norm, _) = self * conjugate;
        (norm != Felt::ZERO).then(|| conjugate * norm.inv())
    }
}

impl Add for Quad {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Quad {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul for Quad {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (low, high) = (self.0 * other.0, self.1 * other.1);
        Self(low - high - high, (self.0 + self.1) * (other.0 + other.1) - low)
    }
}

impl Mul<Felt> for Quad {
    type Output = Self;

    fn mul(self, factor: Felt) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

#[cfg(test)]
mod tests {
    use septet_core::MODULUS;

    use super::*;
    use crate::field::{add, mul, sub};

    #[test]
    fn products_and_inverses_are_right_at_the_edges() {
        let edges = [0, 1, 1 << 16, 1 << 31, (1 << 32) - 1, 1 << 32, MODULUS - 1];
        let pairs = || edges.into_iter().flat_map(|a| edges.map(|b| [a, b]));
        for a @ [a1, a0] in pairs() {
            for b @ [b1, b0] in pairs() {
                let linear = add(add(mul(a0, b1), mul(a1, b0)), mul(a1, b1));
                let constant = sub(mul(a0, b0), mul(2, mul(a1, b1)));
                assert_eq!((Quad::at(&a, 0) * Quad::at(&b, 0)).cells(), [linear, constant]);
            }
            let one = Quad::at(&a, 0).inverse().map(|inverse| (inverse * Quad::at(&a, 0)).cells());
            assert_eq!(one, (a != [0, 0]).then_some([0, 1]));
        }
    }
}
