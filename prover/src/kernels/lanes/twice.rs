//! Two vectors as one, so that independent instructions hide each other's latency.

use super::{Halves, Lanes};

#[derive(Clone, Copy)]
pub(in crate::kernels) struct Twice<V>(pub V, pub V);

macro_rules! on_both {
    ($($method:ident),*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(self.0.$method(other.0), self.1.$method(other.1))
        }
    )*};
}

impl<V: Lanes> Lanes for Twice<V> {
    const COUNT: usize = 2 * V::COUNT;

    on_both!(wrapping_add, wrapping_sub, and, xor, mul_low, add, sub, sub_for_butterfly, mul);

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(V::splat(value), V::splat(value))
    }

    #[inline(always)]
    fn opaque(value: u64) -> Self {
        Self(V::opaque(value), V::opaque(value))
    }

    #[inline(always)]
    fn add_sub(self, other: Self) -> (Self, Self) {
        let (first, second) = (self.0.add_sub(other.0), self.1.add_sub(other.1));
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        Self(V::load(words), V::load(&words[V::COUNT..]))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        self.0.store(words);
        self.1.store(&mut words[V::COUNT..]);
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0.shl(bits), self.1.shl(bits))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.shr(bits), self.1.shr(bits))
    }

    #[inline(always)]
    fn high(self) -> Self {
        Self(self.0.high(), self.1.high())
    }
}

impl<H: Halves> Halves for Twice<H> {
    const COUNT: usize = 2 * H::COUNT;

    on_both!(add32);

    #[inline(always)]
    fn splat32(value: u32) -> Self {
        Self(H::splat32(value), H::splat32(value))
    }

    #[inline(always)]
    fn split(words: &[u64]) -> (Self, Self) {
        let (first, second) = (H::split(words), H::split(&words[H::COUNT..]));
        (Self(first.0, second.0), Self(first.1, second.1))
    }

    #[inline(always)]
    fn join(low: Self, high: Self, words: &mut [u64]) {
        H::join(low.0, high.0, words);
        H::join(low.1, high.1, &mut words[H::COUNT..]);
    }

    #[inline(always)]
    fn xor_rotate(self, other: Self, bits: u32) -> Self {
        Self(self.0.xor_rotate(other.0, bits), self.1.xor_rotate(other.1, bits))
    }
}
