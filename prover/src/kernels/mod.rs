//! The loops that run on vectors: field arithmetic, NTTs and hashing.
//!
//! A column is a slice of `u64` *words*. Unless a function says "canonical", a word is the
//! Montgomery form of an element (the value times 2^64, below the modulus), because that product
//! takes a quarter fewer vector instructions. [`word`] and [`element`] convert.
//!
//! Each kernel is written once, generic over the vector type, and `dispatch!` compiles it for
//! every instruction set. Whatever a kernel calls must be `#[inline(always)]` and free of
//! closures, or it is compiled without the instruction set and runs many times slower.

#![allow(unsafe_code)]

mod blake3;
pub(crate) mod buffer;
pub(crate) mod hash;
mod inverse;
mod isa;
mod lanes;
pub(crate) mod ntt;
pub(crate) mod order;
mod rescue;
pub(crate) mod tape;
#[cfg(test)]
pub(crate) mod tests;

pub use hash::{Function, RowHasher};
pub use inverse::invert_all;
pub use isa::{Isa, IsaError};
pub use ntt::Forward;
pub use rescue::rpo_rounds;
use septet_core::{Felt, MODULUS};

/// The word that stands for `element`.
#[inline(always)]
pub(crate) const fn word(element: Felt) -> u64 {
    // Doubling can leave winter-math's own word above the modulus.
    let word = element.inner();
    if word >= MODULUS { word - MODULUS } else { word }
}

/// The element that `word` stands for.
#[inline(always)]
pub(crate) const fn element(word: u64) -> Felt {
    Felt::from_mont(word)
}

/// Multiplying by this element turns canonical values into words.
pub(crate) const MONTGOMERY_RADIX: Felt = Felt::new((1 << 32) - 1);
