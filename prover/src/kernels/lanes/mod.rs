//! Vectors of words, and the field arithmetic on them.
//!
//! The x86 and Arm types execute their instructions unchecked. That is sound because nothing but
//! `dispatch!` names them, and it does so only on a processor that has those instructions.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod twice;

#[cfg(target_arch = "aarch64")]
pub(super) use neon::Neon;
#[cfg(target_arch = "x86_64")]
pub(super) use {avx2::Avx2, avx512::Avx512};
pub(super) use {portable::Portable, twice::Twice};

use septet_core::MODULUS;

use super::{MONTGOMERY_RADIX, word};

/// Calls an intrinsic that touches no memory.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsic {
    ($call:expr) => {
        // SAFETY: the processor has the instruction, as the top of this file explains.
        unsafe { $call }
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use intrinsic;

/// 2^32 - 1: the mask of a word's low half, and also 2^64 in the field.
pub(super) const LOW: u64 = (1 << 32) - 1;

/// Several 64-bit integers that are operated on together.
pub(super) trait Lanes: Copy {
    const COUNT: usize;

    fn splat(value: u64) -> Self;
    /// The first `COUNT` of `words`.
    fn load(words: &[u64]) -> Self;
    fn store(self, words: &mut [u64]);

    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    /// The full product of the low halves.
    fn mul_low(self, other: Self) -> Self;
    /// The high half moved to the low one, for `mul_low`. The new high half is arbitrary.
    fn high(self) -> Self;

    /// A splat that the compiler cannot see through. It would "simplify" arithmetic with a known
    /// constant, or with half of a word in memory, into more instructions.
    #[inline(always)]
    fn opaque(value: u64) -> Self {
        Self::splat(value)
    }

    /// The difference, plus the modulus where it is negative.
    fn sub(self, other: Self) -> Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.sub(Self::splat(MODULUS).wrapping_sub(other))
    }

    /// `sub`, cheaper where the result goes on to `add_sub`.
    #[inline(always)]
    fn sub_for_butterfly(self, other: Self) -> Self {
        self.sub(other)
    }

    /// The sum and the difference.
    #[inline(always)]
    fn add_sub(self, other: Self) -> (Self, Self) {
        (self.add(other), self.sub(other))
    }

    /// The Montgomery product. `self` may be any integer.
    ///
    /// With f = 2^32, a product `l0 + l1 f + h f^2` divided by f^2 is `h + e - (f - 1) q - l0`,
    /// where `l0 + l1 = q + e f`. Adding `l0` to the middle column yields both `q` and `e`.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let low = Self::opaque(LOW);
        let (self_high, other_high) = (self.high(), other.high());
        let bottom = self.mul_low(other);
        let l0 = bottom.and(low);
        let cross = self_high.mul_low(other).wrapping_add(bottom.shr(32));
        let middle = self.mul_low(other_high).wrapping_add(l0).wrapping_add(cross.and(low));
        let top = self_high.mul_low(other_high).wrapping_add(cross.shr(32));
        top.wrapping_add(middle.shr(32)).sub_for_butterfly(middle.mul_low(low).wrapping_add(l0))
    }

    /// Raises to the power 2^`times`.
    #[inline(always)]
    fn square_times(mut self, times: usize) -> Self {
        for _ in 0..times {
            self = self.mul(self);
        }
        self
    }

    /// The canonical value of a word: its product with the integer 1.
    #[inline(always)]
    fn to_canonical(self) -> Self {
        let low = Self::opaque(LOW);
        let l0 = self.and(low);
        let middle = self.shr(32).wrapping_add(l0);
        middle.shr(32).sub(middle.mul_low(low).wrapping_add(l0))
    }

    /// The word of a canonical value.
    #[inline(always)]
    fn to_word(self) -> Self {
        self.mul(Self::splat(word(MONTGOMERY_RADIX)))
    }

    /// `low + high * 2^32` below the modulus, for `high` below 2^63.
    #[inline(always)]
    fn reduce(low: Self, high: Self) -> Self {
        let mask = Self::opaque(LOW);
        let high = high.wrapping_add(low.shr(32));
        low.and(mask).xor(high.shl(32)).add(high.high().mul_low(mask))
    }
}

/// The native vector of an instruction set.
pub(super) trait Vector: Lanes {
    type Halves: Halves;

    /// `words[lane % words.len()]`, for a power of two up to `COUNT` of them.
    fn cycle(words: &[u64]) -> Self;
    /// `(a0 b0 a1 b1 ..)`, over both results.
    fn zip(a: Self, b: Self) -> (Self, Self);
    /// The inverse of `zip`.
    fn unzip(a: Self, b: Self) -> (Self, Self);

    /// Hints that the word `ahead` places after the start of `words` is needed soon.
    #[inline(always)]
    fn prefetch(words: &[u64], ahead: usize) {
        let address = words.as_ptr().wrapping_add(ahead);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has the instruction, and it accepts any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}

/// Several 32-bit integers that are operated on together.
pub(super) trait Halves: Copy {
    const COUNT: usize;

    fn splat32(value: u32) -> Self;
    /// The low and the high halves of `COUNT` words, in an order that only `join` must know.
    fn split(words: &[u64]) -> (Self, Self);
    fn join(low: Self, high: Self, words: &mut [u64]);

    fn add32(self, other: Self) -> Self;
    /// `(self ^ other)` rotated right.
    fn xor_rotate(self, other: Self, bits: u32) -> Self;
}
