//! The hint with which a guest skips a pairing's final exponentiation (ePrint 2024/640).
//!
//! A product of pairings is one if its Miller value `f` has `f * u = c^λ`, for some `c` and some `u`
//! in Fp6. The guest checks that, and does the exponentiation itself if it fails. So a wrong hint
//! costs only time. To be right, `f` must be the very value that the guest's loop reaches: each of
//! its lines is divided by the `y` at which it is taken.

use std::iter::zip;

use ark_ff::{AdditiveGroup, Field, Fp2, Fp6, Fp6Config, Fp12, Fp12Config, PrimeField};
use num_bigint::BigUint;
use num_integer::Integer;

use crate::components::algebra::{integer, words};

type Tower<C> = <<C as Fp12Config>::Fp6Config as Fp6Config>::Fp2Config;
type Complex<C> = Fp2<Tower<C>>;
type Base<C> = <Tower<C> as ark_ff::Fp2Config>::Fp;
type Point<C> = [Complex<C>; 2];

/// A curve with a pairing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Curve {
    Bn254,
    Bls12_381,
}

impl Curve {
    /// The 32-bit words of a coordinate.
    pub fn words(self) -> usize {
        if self == Self::Bn254 { 8 } else { 12 }
    }

    /// The words of `c` and `u`, given those of the points in G1 and in G2.
    pub fn hint(self, g1: &[u64], g2: &[u64]) -> Vec<u32> {
        match self {
            Self::Bn254 => {
                self.hint_in::<ark_bn254::Fq12Config>(ark_bn254::Fr::MODULUS.into(), g1, g2)
            }
            Self::Bls12_381 => {
                self.hint_in::<ark_bls12_381::Fq12Config>(ark_bls12_381::Fr::MODULUS.into(), g1, g2)
            }
        }
    }

    /// The multiple of each point in G2 that the loop reaches: `6 x + 2`, or `-x`.
    fn loop_count(self) -> u128 {
        if self == Self::Bn254 { 6 * 0x44e9_92b4_4a69_09f1 + 2 } else { 0xd201_0000_0001_0000 }
    }

    /// Its digits below the highest, from the top. Those of BN254 are signed, and none are adjacent.
    fn digits(self) -> Vec<i8> {
        let (mut rest, mut digits) = (self.loop_count(), Vec::new());
        while rest > 1 {
            let digit = if self == Self::Bn254 && rest % 4 == 3 { -1 } else { (rest % 2) as i8 };
            rest = rest.wrapping_add_signed(-i128::from(digit)) / 2;
            digits.push(digit);
        }
        digits.into_iter().rev().collect()
    }

    fn hint_in<C: Fp12Config>(self, order: BigUint, g1: &[u64], g2: &[u64]) -> Vec<u32> {
        let elements = |words: &[u64]| {
            Vec::from_iter(words.chunks(self.words()).map(|each| Base::<C>::from(integer(each))))
        };
        let (g1, g2) = (elements(g1), elements(g2));
        let pairs = zip(g1.as_chunks::<2>().0, g2.as_chunks::<4>().0);
        let mut pairs =
            pairs.filter(|(p, q)| **p != [Base::<C>::ZERO; 2] && **q != [Base::<C>::ZERO; 4]);
        let f = pairs.try_fold(Fp12::<C>::ONE, |f, (&p, q)| {
            Some(f * self.miller::<C>(p, [Fp2::new(q[0], q[1]), Fp2::new(q[2], q[3])])?)
        });
        // Zeros are a hint that every guest refuses.
        let hint = f.and_then(|f| self.witness(f, &order)).unwrap_or_default();
        let by_power =
            |Fp12::<C> { c0: even, c1: odd }| [even.c0, odd.c0, even.c1, odd.c1, even.c2, odd.c2];
        let numbers = hint.into_iter().flat_map(by_power).flat_map(|each| [each.c0, each.c1]);
        let all =
            numbers.flat_map(|number| words::<12>(&number.into()).into_iter().take(self.words()));
        all.map(|word| word as u32).collect()
    }

    /// The Miller value of one pair, unless a line is vertical.
    fn miller<C: Fp12Config>(self, [x, y]: [Base<C>; 2], q: Point<C>) -> Option<Fp12<C>> {
        let scale = Complex::<C>::from_base_prime_field(y.inverse()?);
        // The line through two points, or the tangent, and their sum.
        let join = |s: Point<C>, t: Point<C>| {
            let slope = match s == t {
                true => (s[0].square().double() + s[0].square()) * s[1].double().inverse()?,
                false => (t[1] - s[1]) * (t[0] - s[0]).inverse()?,
            };
            let (b, c) =
                (-slope * scale * Fp2::from_base_prime_field(x), (slope * s[0] - s[1]) * scale);
            let (zero, one) = (Complex::<C>::ZERO, Complex::<C>::ONE);
            let line = match self {
                Self::Bn254 => Fp12::<C>::new(Fp6::new(one, zero, zero), Fp6::new(b, c, zero)),
                Self::Bls12_381 => Fp12::<C>::new(Fp6::new(c, b, zero), Fp6::new(zero, one, zero)),
            };
            let sum_x = slope.square() - s[0] - t[0];
            Some((line, [sum_x, slope * (s[0] - sum_x) - s[1]]))
        };
        let (mut f, mut s) = (Fp12::<C>::ONE, q);
        let add =
            |f: Fp12<C>, s: Point<C>, t: Point<C>| join(s, t).map(|(line, sum)| (f * line, sum));
        for digit in self.digits() {
            let (before, signed) = (s, [q[0], if digit < 0 { -q[1] } else { q[1] }]);
            // `2 s + q` is `(s + q) + s`, which at the start is a doubling and then a sum.
            (f, s) = add(f.square(), s, if digit == 0 { s } else { signed })?;
            if digit != 0 {
                (f, s) = add(f, s, before)?;
            }
        }
        if self == Self::Bls12_381 {
            return Some(Fp12::<C>::new(f.c0, -f.c1));
        }
        // The Frobenius map on the twist multiplies by powers of the one that it takes `w` to.
        let root = C::FROBENIUS_COEFF_FP12_C1[1];
        let frobenius = |[x, y]: Point<C>| {
            [x.frobenius_map(1) * root.square(), y.frobenius_map(1) * root.square() * root]
        };
        let [x, y] = frobenius(frobenius(q));
        (f, s) = add(f, s, frobenius(q))?;
        Some(add(f, s, [x, -y])?.0)
    }

    /// `[c, u]`. If the product of pairings is one, the order of `f` divides the cofactor. The part
    /// of it that is prime to `λ` has a `λ`-th root. The other part lies in Fp6, and `u` cancels it.
    fn witness<C: Fp12Config>(self, f: Fp12<C>, order: &BigUint) -> Option<[Fp12<C>; 2]> {
        let p: BigUint = Base::<C>::MODULUS.into();
        let lambda = match self {
            Self::Bn254 => p.pow(3) - p.pow(2) + &p + self.loop_count(),
            Self::Bls12_381 => &p + self.loop_count(),
        };
        let cofactor = (p.pow(12) - 1u8) / order;
        let mut coprime = cofactor.clone();
        while let common = coprime.gcd(&lambda)
            && common.bits() > 1
        {
            coprime /= common;
        }
        let shared = cofactor / &coprime;
        let exponent = (&shared * &lambda).modinv(&coprime)? * shared;
        let c = f.pow(exponent.to_u64_digits());
        Some([c, c.pow(lambda.to_u64_digits()) * f.inverse()?])
    }
}

#[cfg(test)]
mod tests {
    use ark_ec::{AffineRepr, CurveGroup, pairing::Pairing};

    use super::*;

    /// Whether the `u` of `e(P, 6 Q) e(k P, -2 Q) e(O, Q)` lies in Fp6, and `c` is not zero.
    fn is_convincing<E: Pairing>(curve: Curve, k: u64) -> bool {
        fn coordinates<P: AffineRepr>(points: [(P, i64); 3], size: usize) -> Vec<u64> {
            let points = points.map(|(point, k)| (point * P::ScalarField::from(k)).into_affine());
            let fields =
                points.into_iter().flat_map(|point| <[_; 2]>::from(point.xy().unwrap_or_default()));
            let numbers =
                fields.flat_map(|field| Vec::from_iter(field.to_base_prime_field_elements()));
            numbers.flat_map(|number| words::<12>(&number.into()).into_iter().take(size)).collect()
        }
        let (p, q, size) = (E::G1Affine::generator(), E::G2Affine::generator(), curve.words());
        let g1 = coordinates([(p, 1), (p, k as i64), (p, 0)], size);
        let hint = curve.hint(&g1, &coordinates([(q, 6), (q, -2), (q, 1)], size));
        let (c, u) = hint.split_at(12 * size);
        let mut odd_powers = u.chunks(2 * size).skip(1).step_by(2).flatten();
        c.iter().any(|&word| word != 0) && odd_powers.all(|&word| word == 0)
    }

    #[test]
    fn only_a_product_of_one_has_a_witness() {
        assert!(is_convincing::<ark_bn254::Bn254>(Curve::Bn254, 3));
        assert!(!is_convincing::<ark_bn254::Bn254>(Curve::Bn254, 4));
        assert!(is_convincing::<ark_bls12_381::Bls12_381>(Curve::Bls12_381, 3));
        assert!(!is_convincing::<ark_bls12_381::Bls12_381>(Curve::Bls12_381, 4));
    }

    #[test]
    fn points_off_the_curve_get_a_hint_of_zeros() {
        let (g1, g2) = ([[1; 8], [0; 8]].concat(), [1; 32]);
        assert_eq!(Curve::Bn254.hint(&g1, &g2), [0; 2 * 12 * 8]);
    }
}
