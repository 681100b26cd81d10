//! Plain integers, for any processor.

use septet_core::MODULUS;

use super::{Halves, LOW, Lanes, Vector};

#[derive(Clone, Copy)]
pub(in crate::kernels) struct Portable(u64);

impl Lanes for Portable {
    const COUNT: usize = 1;

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        Self(words[0])
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[0] = self.0;
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Self((self.0 & LOW) * (other.0 & LOW))
    }

    #[inline(always)]
    fn high(self) -> Self {
        Self(self.0 >> 32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let (difference, borrow) = self.0.overflowing_sub(other.0);
        Self(std::hint::select_unpredictable(borrow, difference.wrapping_add(MODULUS), difference))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        let (low, high) = (product as u64, (product >> 64) as u64);
        // `quotient * MODULUS` has the same low word as the product; subtract its high word.
        let (quotient, carry) = low.overflowing_add(low << 32);
        Self(high).sub(Self(quotient.wrapping_sub(quotient >> 32).wrapping_sub(carry.into())))
    }
}

impl Vector for Portable {
    type Halves = u32;

    #[inline(always)]
    fn cycle(words: &[u64]) -> Self {
        Self(words[0])
    }

    #[inline(always)]
    fn zip(a: Self, b: Self) -> (Self, Self) {
        (a, b)
    }

    #[inline(always)]
    fn unzip(a: Self, b: Self) -> (Self, Self) {
        (a, b)
    }
}

impl Halves for u32 {
    const COUNT: usize = 1;

    #[inline(always)]
    fn splat32(value: u32) -> Self {
        value
    }

    #[inline(always)]
    fn split(words: &[u64]) -> (Self, Self) {
        (words[0] as u32, (words[0] >> 32) as u32)
    }

    #[inline(always)]
    fn join(low: Self, high: Self, words: &mut [u64]) {
        words[0] = u64::from(low) | u64::from(high) << 32;
    }

    #[inline(always)]
    fn add32(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn xor_rotate(self, other: Self, bits: u32) -> Self {
        (self ^ other).rotate_right(bits)
    }
}
