//! The functions of SHA-512 that work on bits. A row splits three words, and vouches for each
//! function of them.

use alloc::format;
use core::{array, iter::zip};

use super::Halves;
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
};

/// A sum of functions of FIPS 180-4, section 4.1.3, on the words `x`, `y` and `z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixer {
    /// `Σ0(x) + Maj(x, y, z)`.
    Majority,
    /// `Σ1(x) + Ch(x, y, z)`.
    Choice,
    /// `σ0(x) + σ1(y) + z`.
    Schedule,
}

impl Mixer {
    /// Every one, by increasing number.
    pub const ALL: [Self; 3] = [Self::Majority, Self::Choice, Self::Schedule];
}

kinds! {
    Fact Sha512Mix = 43,
}

cells! {
    /// Three words have halves below 2^32, and this is a function of them.
    pub struct Sha512Mix<T> {
        /// The number of a [`Mixer`].
        mixer: T,
        /// `x`, `y` and `z`.
        words: [[T; 2]; 3],
        /// The sum of the low halves of its terms, and that of the high halves.
        result: [T; 2],
    }

    /// Three words.
    pub struct Row<T> {
        /// Their bits, the least significant first.
        bits: [[T; 64]; 3],
        /// How often each [`Mixer`] of them is looked up.
        uses: [T; 3],
    }
}

type Bits<'a> = [Expr<'a>; 64];

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { bits, uses } = air.columns::<Row<Expr>>().now;
    air.binary_each("bit_is_binary", bits);

    let ([x, y, z], words) = (bits, bits.map(halves));
    for (mixer, uses) in zip(Mixer::ALL, uses) {
        let terms = match mixer {
            Mixer::Majority => {
                let majority = |i: usize| x[i].xor(y[i]).select(z[i], x[i]);
                array::from_fn(|i| big_sigma(&x, [28, 34, 39], i) + majority(i))
            }
            Mixer::Choice => {
                array::from_fn(|i| big_sigma(&x, [14, 18, 41], i) + x[i].select(y[i], z[i]))
            }
            Mixer::Schedule => array::from_fn(|i| {
                small_sigma(&x, [1, 8, 7], i) + small_sigma(&y, [19, 61, 6], i) + z[i]
            }),
        };
        let mixer = mixer as u64;
        let fact = Sha512Mix { mixer: mixer.into(), words, result: halves(terms) };
        air.offer(&format!("mix[{mixer}]"), uses, fact);
    }
}

fn halves(digits: Bits) -> Halves<Expr> {
    [0, 32].map(|first| Expr::from_digits(digits[first..][..32].iter().copied(), 2))
}

/// Bit `i` in the `xor` of three rotations to the right.
fn big_sigma<'a>(bits: &Bits<'a>, [r, s, t]: [usize; 3], i: usize) -> Expr<'a> {
    bits[(i + r) % 64].xor(bits[(i + s) % 64]).xor(bits[(i + t) % 64])
}

/// Bit `i` in the `xor` of two rotations and a shift to the right.
fn small_sigma<'a>(bits: &Bits<'a>, [r, s, shift]: [usize; 3], i: usize) -> Expr<'a> {
    let shifted = bits.get(i + shift).copied().unwrap_or(Expr::ZERO);
    bits[(i + r) % 64].xor(bits[(i + s) % 64]).xor(shifted)
}
