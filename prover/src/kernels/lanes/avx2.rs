//! Four words in an AVX2 register.

use std::arch::{asm, x86_64::*};

use septet_core::MODULUS;

use super::{Halves, Lanes, Vector, intrinsic};

#[derive(Clone, Copy)]
pub(in crate::kernels) struct Avx2(__m256i);

impl Lanes for Avx2 {
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(intrinsic!(_mm256_set1_epi64x(value as i64)))
    }

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        let words = &words[..4];
        // SAFETY: the slice is as long as the vector, and the read needs no alignment.
        Self(unsafe { words.as_ptr().cast::<__m256i>().read_unaligned() })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        let words = &mut words[..4];
        // SAFETY: the slice is as long as the vector, and the write needs no alignment.
        unsafe { words.as_mut_ptr().cast::<__m256i>().write_unaligned(self.0) }
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_and_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_xor_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(intrinsic!(_mm256_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(intrinsic!(_mm256_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_mul_epu32(self.0, other.0)))
    }

    #[inline(always)]
    fn high(self) -> Self {
        Self(intrinsic!(_mm256_shuffle_epi32::<0b11_11_01_01>(self.0)))
    }

    #[inline(always)]
    fn opaque(value: u64) -> Self {
        Self(intrinsic!(hide(Self::splat(value).0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        sub_biased(self.biased(), other.biased())
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        sub_biased(self.biased(), Self::opaque(MODULUS ^ SIGN).wrapping_sub(other))
    }

    #[inline(always)]
    fn sub_for_butterfly(self, other: Self) -> Self {
        let difference = self.biased().wrapping_sub(other);
        difference.wrapping_add(modulus_if_greater(difference, self.biased())).biased()
    }

    #[inline(always)]
    fn add_sub(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.biased(), other.biased());
        (sub_biased(a, Self::opaque(MODULUS).wrapping_sub(b)), sub_biased(a, b))
    }
}

/// AVX2 compares only signed integers, which order like unsigned ones with this bit flipped.
const SIGN: u64 = 1 << 63;

impl Avx2 {
    /// Its own inverse, so the compiler drops it between one operation and the next.
    #[inline(always)]
    fn biased(self) -> Self {
        self.xor(Self::opaque(SIGN))
    }
}

/// The plain difference of two biased words.
#[inline(always)]
fn sub_biased(a: Avx2, b: Avx2) -> Avx2 {
    a.wrapping_sub(b).wrapping_add(modulus_if_greater(b, a))
}

#[inline(always)]
fn modulus_if_greater(a: Avx2, b: Avx2) -> Avx2 {
    Avx2(intrinsic!(_mm256_cmpgt_epi64(a.0, b.0))).and(Avx2::opaque(MODULUS))
}

#[inline]
#[target_feature(enable = "avx2")]
fn hide(mut vector: __m256i) -> __m256i {
    // SAFETY: the assembly is only a comment.
    unsafe {
        asm!("/* {} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

impl Vector for Avx2 {
    type Halves = Self;

    #[inline(always)]
    fn cycle(words: &[u64]) -> Self {
        match *words {
            [a] => Self::splat(a),
            [a, b] => Self::load(&[a, b, a, b]),
            _ => Self::load(words),
        }
    }

    #[inline(always)]
    fn zip(a: Self, b: Self) -> (Self, Self) {
        let even = intrinsic!(_mm256_unpacklo_epi64(a.0, b.0));
        let odd = intrinsic!(_mm256_unpackhi_epi64(a.0, b.0));
        (
            Self(intrinsic!(_mm256_permute2x128_si256::<0x20>(even, odd))),
            Self(intrinsic!(_mm256_permute2x128_si256::<0x31>(even, odd))),
        )
    }

    #[inline(always)]
    fn unzip(a: Self, b: Self) -> (Self, Self) {
        let even = intrinsic!(_mm256_permute2x128_si256::<0x20>(a.0, b.0));
        let odd = intrinsic!(_mm256_permute2x128_si256::<0x31>(a.0, b.0));
        (
            Self(intrinsic!(_mm256_unpacklo_epi64(even, odd))),
            Self(intrinsic!(_mm256_unpackhi_epi64(even, odd))),
        )
    }
}

impl Halves for Avx2 {
    const COUNT: usize = 8;

    #[inline(always)]
    fn splat32(value: u32) -> Self {
        Self(intrinsic!(_mm256_set1_epi32(value as i32)))
    }

    #[inline(always)]
    fn split(words: &[u64]) -> (Self, Self) {
        transpose_halves(Self::load(words), Self::load(&words[4..]))
    }

    #[inline(always)]
    fn join(low: Self, high: Self, words: &mut [u64]) {
        let (first, second) = transpose_halves(low, high);
        first.store(words);
        second.store(&mut words[4..]);
    }

    #[inline(always)]
    fn add32(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_add_epi32(self.0, other.0)))
    }

    #[inline(always)]
    fn xor_rotate(self, other: Self, bits: u32) -> Self {
        // The compiler turns a rotation by whole bytes into one shuffle.
        let value = self.xor(other).0;
        let right = intrinsic!(_mm256_srlv_epi32(value, Self::splat32(bits).0));
        let left = intrinsic!(_mm256_sllv_epi32(value, Self::splat32(32 - bits).0));
        Self(intrinsic!(_mm256_or_si256(left, right)))
    }
}

/// Exchanges the high halves of `a` with the low halves of `b`.
#[inline(always)]
fn transpose_halves(a: Avx2, b: Avx2) -> (Avx2, Avx2) {
    (
        Avx2(intrinsic!(_mm256_blend_epi32::<0xaa>(a.0, b.shl(32).0))),
        Avx2(intrinsic!(_mm256_blend_epi32::<0xaa>(a.shr(32).0, b.0))),
    )
}
