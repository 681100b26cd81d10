//! What each function computes, and the hints that show it.

use num_bigint::BigUint;
use ruint::aliases::U384;
use septet_air::components::algebra::padded;
use septet_core::accelerator::AlgebraFunction::{self, *};

type Pair = [BigUint; 2];

/// A function and its operands, under a modulus that is not zero. Singles are followed by zero.
#[derive(Clone, Debug)]
pub struct Problem {
    pub function: AlgebraFunction,
    pub modulus: BigUint,
    pub a: Pair,
    pub b: Pair,
    /// What the result replaces, if it is added to that.
    pub old: Pair,
}

#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub result: Pair,
    pub hints: Pair,
    pub verdict: bool,
}

/// The number with these 32-bit words.
pub fn integer(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().map(|&word| word as u32).collect())
}

/// The inverse of [`integer`].
pub fn words<const W: usize>(number: &BigUint) -> [u64; W] {
    padded(&Vec::from_iter(number.iter_u32_digits().map(u64::from)))
}

/// Numbers of a fixed width invert without allocating, and so many times as fast.
fn invert(number: &BigUint, modulus: &BigUint) -> Option<BigUint> {
    let fixed = |number: &BigUint| U384::checked_from_limbs_slice(&number.to_u64_digits());
    let inverse = fixed(number)?.inv_mod(fixed(modulus)?)?;
    Some(BigUint::from_bytes_le(&inverse.to_le_bytes::<{ U384::BYTES }>()))
}

impl Problem {
    /// Fails if a divisor is neither zero nor invertible.
    pub fn solve(&self) -> Option<Solution> {
        let Self { function, modulus: m, a, b, old } = self;
        let minus = |x: BigUint, y: &BigUint| (x + m - y % m) % m;
        let times = |x: &Pair, y: &Pair| {
            [minus(&x[0] * &y[0], &(&x[1] * &y[1])), (&x[0] * &y[1] + &x[1] * &y[0]) % m]
        };
        let plus = |x: &Pair, y: &Pair| [0, 1].map(|j| (&x[j] + &y[j]) % m);
        let step = |rise: BigUint, run: BigUint, other_x: &BigUint| {
            let inverse = invert(&run, m)?;
            let slope = rise * &inverse % m;
            let x = minus(&slope * &slope, &(&a[0] + other_x));
            let y = minus(&slope * minus(a[0].clone(), &x), &a[1]);
            Some(([x, y], [slope, inverse]))
        };

        let is_undefined = match function {
            Div => *b == Pair::default(),
            CurveAdd => a[0] == b[0],
            CurveDouble => a[1] == BigUint::ZERO,
            _ => false,
        };
        let (result, hints) = match function {
            _ if is_undefined => {
                return Some(Solution { result: a.clone(), hints: Pair::default(), verdict: true });
            }
            Add => (plus(a, b), Pair::default()),
            Sub => ([0, 1].map(|j| minus(a[j].clone(), &b[j])), Pair::default()),
            Reduce => (plus(a, &Pair::default()), Pair::default()),
            Mul => (times(a, b), Pair::default()),
            MulAdd => (plus(&times(a, b), old), old.clone()),
            Div => {
                let scale = invert(&((&b[0] * &b[0] + &b[1] * &b[1]) % m), m)?;
                let inverse = [&b[0] * &scale % m, minus(BigUint::ZERO, &(&b[1] * &scale))];
                (times(a, &inverse), inverse)
            }
            CurveAdd => step(minus(b[1].clone(), &a[1]), minus(b[0].clone(), &a[0]), &b[0])?,
            CurveDouble => step(&a[0] * &a[0] * 3u8 + &b[0], &a[1] * 2u8 % m, &a[0])?,
        };
        let verdict = !AlgebraFunction::DIVIDING.contains(function) && result == Pair::default();
        Some(Solution { result, hints, verdict })
    }
}
