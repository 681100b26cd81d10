//! Eight words in an AVX-512 register.

use std::arch::{asm, x86_64::*};

use super::{Halves, LOW, Lanes, Vector, intrinsic};

#[derive(Clone, Copy)]
pub(in crate::kernels) struct Avx512(__m512i);

impl Lanes for Avx512 {
    const COUNT: usize = 8;

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(intrinsic!(_mm512_set1_epi64(value as i64)))
    }

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        let words = &words[..8];
        // SAFETY: the slice is as long as the vector, and the read needs no alignment.
        Self(unsafe { words.as_ptr().cast::<__m512i>().read_unaligned() })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        let words = &mut words[..8];
        // SAFETY: the slice is as long as the vector, and the write needs no alignment.
        unsafe { words.as_mut_ptr().cast::<__m512i>().write_unaligned(self.0) }
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_and_si512(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_xor_si512(self.0, other.0)))
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(intrinsic!(_mm512_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(intrinsic!(_mm512_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_mul_epu32(self.0, other.0)))
    }

    #[inline(always)]
    fn high(self) -> Self {
        Self(intrinsic!(_mm512_shuffle_epi32::<0b11_11_01_01>(self.0)))
    }

    #[inline(always)]
    fn opaque(value: u64) -> Self {
        Self(intrinsic!(hide(Self::splat(value).0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let borrow = intrinsic!(_mm512_cmplt_epu64_mask(self.0, other.0));
        let difference = self.wrapping_sub(other).0;
        Self(intrinsic!(_mm512_mask_sub_epi64(difference, borrow, difference, Self::splat(LOW).0)))
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn hide(mut vector: __m512i) -> __m512i {
    // SAFETY: the assembly is only a comment.
    unsafe {
        asm!("/* {} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

impl Vector for Avx512 {
    type Halves = Self;

    #[inline(always)]
    fn cycle(words: &[u64]) -> Self {
        match *words {
            [a] => Self::splat(a),
            [a, b] => Self::load(&[a, b, a, b, a, b, a, b]),
            [a, b, c, d] => Self::load(&[a, b, c, d, a, b, c, d]),
            _ => Self::load(words),
        }
    }

    #[inline(always)]
    fn zip(a: Self, b: Self) -> (Self, Self) {
        (pick(a, b, [0, 8, 1, 9, 2, 10, 3, 11]), pick(a, b, [4, 12, 5, 13, 6, 14, 7, 15]))
    }

    #[inline(always)]
    fn unzip(a: Self, b: Self) -> (Self, Self) {
        (pick(a, b, [0, 2, 4, 6, 8, 10, 12, 14]), pick(a, b, [1, 3, 5, 7, 9, 11, 13, 15]))
    }
}

impl Halves for Avx512 {
    const COUNT: usize = 16;

    #[inline(always)]
    fn splat32(value: u32) -> Self {
        Self(intrinsic!(_mm512_set1_epi32(value as i32)))
    }

    #[inline(always)]
    fn split(words: &[u64]) -> (Self, Self) {
        transpose_halves(Self::load(words), Self::load(&words[8..]))
    }

    #[inline(always)]
    fn join(low: Self, high: Self, words: &mut [u64]) {
        let (first, second) = transpose_halves(low, high);
        first.store(words);
        second.store(&mut words[8..]);
    }

    #[inline(always)]
    fn add32(self, other: Self) -> Self {
        Self(intrinsic!(_mm512_add_epi32(self.0, other.0)))
    }

    #[inline(always)]
    fn xor_rotate(self, other: Self, bits: u32) -> Self {
        Self(intrinsic!(_mm512_rorv_epi32(self.xor(other).0, Self::splat32(bits).0)))
    }
}

/// Exchanges the high halves of `a` with the low halves of `b`.
#[inline(always)]
fn transpose_halves(a: Avx512, b: Avx512) -> (Avx512, Avx512) {
    (
        Avx512(intrinsic!(_mm512_mask_blend_epi32(0xaaaa, a.0, b.shl(32).0))),
        Avx512(intrinsic!(_mm512_mask_blend_epi32(0xaaaa, a.shr(32).0, b.0))),
    )
}

/// The given lanes of `a` followed by `b`.
#[inline(always)]
fn pick(a: Avx512, b: Avx512, lanes: [u64; 8]) -> Avx512 {
    Avx512(intrinsic!(_mm512_permutex2var_epi64(a.0, Avx512::load(&lanes).0, b.0)))
}
