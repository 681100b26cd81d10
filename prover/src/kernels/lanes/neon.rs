//! Two words in a NEON register.
//!
//! NEON multiplies only 32-bit halves, so a Montgomery product would take as many vector
//! instructions as scalar ones, and Arm cores have more scalar units than vector ones. Products
//! therefore use `mul` and `umulh`, and leave the vector units to the sums around them.

use std::arch::{aarch64::*, asm};

use septet_core::MODULUS;

use super::{Halves, Lanes, Portable, Twice, Vector, intrinsic};

#[derive(Clone, Copy)]
pub(in crate::kernels) struct Neon(uint64x2_t);

impl Lanes for Neon {
    const COUNT: usize = 2;

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(intrinsic!(vdupq_n_u64(value)))
    }

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        let words = &words[..2];
        // SAFETY: the slice is as long as the vector, and the read needs only a word's alignment.
        Self(unsafe { vld1q_u64(words.as_ptr()) })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        let words = &mut words[..2];
        // SAFETY: the slice is as long as the vector, and the write needs only a word's alignment.
        unsafe { vst1q_u64(words.as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(intrinsic!(vaddq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        Self(intrinsic!(vsubq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(intrinsic!(vandq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(intrinsic!(veorq_u64(self.0, other.0)))
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(intrinsic!(vshlq_u64(self.0, vdupq_n_s64(bits.into()))))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(intrinsic!(vshlq_u64(self.0, vdupq_n_s64(-i64::from(bits)))))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Self(intrinsic!(vmull_u32(vmovn_u64(self.0), vmovn_u64(other.0))))
    }

    #[inline(always)]
    fn high(self) -> Self {
        Self(intrinsic!(vshrq_n_u64::<32>(self.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let borrow = Self(intrinsic!(vcltq_u64(self.0, other.0)));
        self.wrapping_sub(other).wrapping_add(borrow.and(Self::splat(MODULUS)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let room = Self::splat(MODULUS).wrapping_sub(other);
        let overflow = hide(intrinsic!(vcgeq_u64(self.0, room.0)));
        // Half of the mask is 2^32 - 1, and adding that subtracts the modulus.
        Self(intrinsic!(vsraq_n_u64::<32>(self.wrapping_add(other).0, overflow)))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.scalars(), other.scalars());
        let mut words = [0; 2];
        a.mul(b).store(&mut words);
        Self::load(&words)
    }
}

impl Neon {
    /// The compiler moves words between the register files only where it must, so a product of
    /// loaded words, or of other products, costs no move.
    #[inline(always)]
    fn scalars(self) -> Twice<Portable> {
        let mut words = [0; 2];
        self.store(&mut words);
        Twice::load(&words)
    }
}

/// Keeps the compiler from "simplifying" what follows into more instructions.
#[inline(always)]
fn hide(mut vector: uint64x2_t) -> uint64x2_t {
    // SAFETY: the assembly is only a comment.
    unsafe {
        asm!("/* {:v} */", inout(vreg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

impl Vector for Neon {
    /// With one register for each word of its state, BLAKE3 would wait on latency.
    type Halves = Twice<NeonHalves>;

    #[inline(always)]
    fn cycle(words: &[u64]) -> Self {
        match *words {
            [a] => Self::splat(a),
            _ => Self::load(words),
        }
    }

    #[inline(always)]
    fn zip(a: Self, b: Self) -> (Self, Self) {
        (Self(intrinsic!(vzip1q_u64(a.0, b.0))), Self(intrinsic!(vzip2q_u64(a.0, b.0))))
    }

    #[inline(always)]
    fn unzip(a: Self, b: Self) -> (Self, Self) {
        Self::zip(a, b)
    }

    #[inline(always)]
    fn prefetch(words: &[u64], ahead: usize) {
        let address = words.as_ptr().wrapping_add(ahead);
        // SAFETY: the instruction is only a hint, and accepts any address.
        unsafe {
            asm!("prfm pldl2keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags))
        }
    }
}

/// Four halves in a NEON register.
#[derive(Clone, Copy)]
pub(in crate::kernels) struct NeonHalves(uint32x4_t);

impl Halves for NeonHalves {
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat32(value: u32) -> Self {
        Self(intrinsic!(vdupq_n_u32(value)))
    }

    #[inline(always)]
    fn split(words: &[u64]) -> (Self, Self) {
        let Twice(a, b) = Twice::<Neon>::load(words);
        let halves = intrinsic!(vuzpq_u32(vreinterpretq_u32_u64(a.0), vreinterpretq_u32_u64(b.0)));
        (Self(halves.0), Self(halves.1))
    }

    #[inline(always)]
    fn join(low: Self, high: Self, words: &mut [u64]) {
        let first = Neon(intrinsic!(vreinterpretq_u64_u32(vzip1q_u32(low.0, high.0))));
        let second = Neon(intrinsic!(vreinterpretq_u64_u32(vzip2q_u32(low.0, high.0))));
        Twice(first, second).store(words);
    }

    #[inline(always)]
    fn add32(self, other: Self) -> Self {
        Self(intrinsic!(vaddq_u32(self.0, other.0)))
    }

    #[inline(always)]
    fn xor_rotate(self, other: Self, bits: u32) -> Self {
        /// For each byte of the result, the byte that it comes from.
        const BY_ONE_BYTE: [u64; 2] = [0x0407_0605_0003_0201, 0x0c0f_0e0d_080b_0a09];
        let value = intrinsic!(veorq_u32(self.0, other.0));
        // BLAKE3's rotations take one instruction or two, and any other takes three.
        Self(intrinsic!(match bits {
            0 => value,
            7 => vsriq_n_u32::<7>(vshlq_n_u32::<25>(value), value),
            8 => {
                let table = vreinterpretq_u8_u64(Neon::load(&BY_ONE_BYTE).0);
                vreinterpretq_u32_u8(vqtbl1q_u8(vreinterpretq_u8_u32(value), table))
            }
            12 => vsriq_n_u32::<12>(vshlq_n_u32::<20>(value), value),
            16 => vreinterpretq_u32_u16(vrev32q_u16(vreinterpretq_u16_u32(value))),
            _ => vorrq_u32(
                vshlq_u32(value, vdupq_n_s32(-(bits as i32))),
                vshlq_u32(value, vdupq_n_s32(32 - bits as i32)),
            ),
        }))
    }
}
