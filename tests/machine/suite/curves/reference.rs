//! The curves as other crates compute them, and small ones whose points can be listed.

use ark_ec::{
    AffineRepr, CurveGroup,
    short_weierstrass::{Affine, SWCurveConfig},
};
use ark_ff::PrimeField;
use num_bigint::BigUint;

/// The identity is (0, 0).
pub type Point = [BigUint; 2];

pub struct Curve {
    pub name: &'static str,
    pub p: BigUint,
    pub n: BigUint,
    /// A multiple of the generator, for a scalar below `n`.
    multiple: fn(BigUint) -> Point,
}

impl Curve {
    fn new(name: &'static str, n: BigUint, multiple: fn(BigUint) -> Point) -> Self {
        let p = &multiple(1u32.into())[1] + &multiple(&n - 1u32)[1];
        Self { name, p, n, multiple }
    }

    pub fn point(&self, scalar: &BigUint) -> Point {
        (self.multiple)(scalar % &self.n)
    }
}

macro_rules! rust_crypto {
    ($name:literal, $krate:ident) => {{
        use $krate::{ProjectivePoint, Scalar, elliptic_curve::sec1::ToEncodedPoint};
        let n = BigUint::from_bytes_be(&(-Scalar::ONE).to_bytes()) + 1u32;
        Curve::new($name, n, |scalar| {
            let append = |high, limb: u32| high * Scalar::from(1u64 << 32) + Scalar::from(limb);
            let scalar: Scalar = scalar.iter_u32_digits().rev().fold(Scalar::ZERO, append);
            let point = (ProjectivePoint::GENERATOR * scalar).to_affine().to_encoded_point(false);
            [point.x(), point.y()].map(|c| c.map_or(BigUint::ZERO, |c| BigUint::from_bytes_be(c)))
        })
    }};
}

pub fn coordinates<C: SWCurveConfig<BaseField: PrimeField>>(point: Affine<C>) -> Point {
    point.xy().map_or_else(Point::default, |(x, y)| [x.into(), y.into()])
}

fn arkworks<C: SWCurveConfig<BaseField: PrimeField>>(name: &'static str) -> Curve {
    Curve::new(name, C::ScalarField::MODULUS.into(), |scalar| {
        coordinates(C::GENERATOR.mul_bigint(scalar.to_u64_digits()).into_affine())
    })
}

pub fn curves() -> [Curve; 4] {
    [
        rust_crypto!("secp256k1", k256),
        rust_crypto!("p256", p256),
        arkworks::<ark_bn254::g1::Config>("bn254"),
        arkworks::<ark_bls12_381::g1::Config>("bls12_381"),
    ]
}

/// A curve modulo 13.
pub struct Toy {
    pub a: u64,
    pub b: u64,
}

impl Toy {
    pub const P: u64 = 13;

    pub fn contains(&self, [x, y]: [u64; 2]) -> bool {
        [x, y] == [0, 0] || y * y % Self::P == (x * x * x + self.a * x + self.b) % Self::P
    }

    pub fn plane() -> impl Iterator<Item = [u64; 2]> {
        (0..Self::P).flat_map(|x| (0..Self::P).map(move |y| [x, y]))
    }

    pub fn add(&self, [x1, y1]: [u64; 2], [x2, y2]: [u64; 2]) -> [u64; 2] {
        const P: u64 = Toy::P;
        if [x1, y1] == [0, 0] || [x2, y2] == [0, 0] {
            return [x1 + x2, y1 + y2];
        }
        let (rise, run) = if [x1, y1] == [x2, y2] {
            (3 * x1 * x1 + self.a, 2 * y1)
        } else {
            (y2 + P - y1, x2 + P - x1)
        };
        let Some(slope) = (0..P).find(|slope| slope * run % P == rise % P) else { return [0, 0] };
        let x = (slope * slope + 2 * P - x1 - x2) % P;
        [x, (slope * (x1 + P - x) + P - y1) % P]
    }

    pub fn mul(&self, point: [u64; 2], scalar: u64) -> [u64; 2] {
        (0..scalar).fold([0, 0], |sum, _| self.add(sum, point))
    }
}
