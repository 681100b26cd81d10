//! Products in the extension field that are right for all operands.
//!
//! Those of `winter-math` 0.13.1 go through `double`, which may leave a value unreduced. About one
//! cubic square in 2^33 is then wrong, and one product in 2^66.

use core::ops::{Add, Mul, Sub};

use septet_core::{Felt, FieldElement};

/// An element of the quadratic or the cubic extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exact<E>(pub E);

impl<E: FieldElement<BaseField = Felt>> Exact<E> {
    /// The power by `exponent`, which is a power of two.
    pub fn power(self, exponent: usize) -> Self {
        (0..exponent.ilog2()).fold(self, |power, _| power * power)
    }

    /// The polynomial with these coefficients, the constant first, at this point.
    pub fn horner(self, coefficients: impl DoubleEndedIterator<Item = Self>) -> Self {
        coefficients.rfold(Self(E::ZERO), |sum, coefficient| sum * self + coefficient)
    }

    /// The product with `x`, modulo `x^2 - x + 2` or `x^3 - x - 1`.
    fn times_x(self) -> Self {
        let part = |index| self.0.base_element(index);
        let parts: &[Felt] = match E::EXTENSION_DEGREE {
            2 => &[-(part(1) + part(1)), part(0) + part(1)],
            _ => &[part(2), part(0) + part(2), part(1)],
        };
        Self(E::slice_from_base_elements(parts)[0])
    }
}

impl<E: FieldElement<BaseField = Felt>> From<Felt> for Exact<E> {
    fn from(value: Felt) -> Self {
        Self(value.into())
    }
}

impl<E: FieldElement> Add for Exact<E> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<E: FieldElement> Sub for Exact<E> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl<E: FieldElement<BaseField = Felt>> Mul for Exact<E> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let scaled = |index| Self(self.0.mul_base(other.0.base_element(index)));
        (0..E::EXTENSION_DEGREE).rfold(Self(E::ZERO), |sum, index| sum.times_x() + scaled(index))
    }
}

#[cfg(test)]
mod tests {
    use septet_core::MODULUS;
    use winter_math::fields::{CubeExtension, QuadExtension};

    use super::*;

    #[test]
    fn ordinary_products_are_winterfells() {
        let [a, b, c, d, e, f] = [3, 5, 7, 11, 13, 17].map(|seed| Felt::new(seed).inv());
        let (left, right) = (QuadExtension::new(a, b), QuadExtension::new(c, d));
        assert_eq!(Exact(left) * Exact(right), Exact(left * right));
        let (left, right) = (CubeExtension::new(a, b, c), CubeExtension::new(d, e, f));
        assert_eq!(Exact(left) * Exact(right), Exact(left * right));
    }

    #[test]
    fn the_square_that_winterfell_gets_wrong_is_right() {
        // Twice the product of the last two parts lies between the modulus and 2^64.
        let (a, b, c) = (Felt::new(5), Felt::ONE, Felt::from_mont(MODULUS / 2 + 7));
        let z = CubeExtension::new(a, b, c);
        let constant = a * a + b * c + b * c;
        assert_ne!(z.square().base_element(0), constant);
        assert_eq!(Exact(z).power(2).0.base_element(0), constant);
    }
}
