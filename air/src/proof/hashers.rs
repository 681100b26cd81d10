//! RPO and RPX behind functions that are compiled once.
//!
//! miden-crypto inlines the whole permutation into every generic use, which would be most of the
//! code of the prover and the verifier.

use miden_crypto::{
    Word,
    hash::{rpo::Rpo256, rpx::Rpx256},
};
use septet_core::{Felt, FieldElement};
use winter_crypto::{ElementHasher, Hasher};

macro_rules! compiled_once {
    ($($name:ident = $inner:ty;)*) => {$(
        pub struct $name;

        impl $name {
            #[inline(never)]
            fn hash_base_elements(elements: &[Felt]) -> Word {
                <$inner as ElementHasher>::hash_elements(elements)
            }
        }

        impl Hasher for $name {
            type Digest = Word;
            const COLLISION_RESISTANCE: u32 = <$inner as Hasher>::COLLISION_RESISTANCE;

            fn hash(bytes: &[u8]) -> Word {
                <$inner as Hasher>::hash(bytes)
            }

            fn merge(digests: &[Word; 2]) -> Word {
                <$inner as Hasher>::merge(digests)
            }

            fn merge_many(digests: &[Word]) -> Word {
                <$inner as Hasher>::merge_many(digests)
            }

            fn merge_with_int(seed: Word, value: u64) -> Word {
                <$inner as Hasher>::merge_with_int(seed, value)
            }
        }

        impl ElementHasher for $name {
            type BaseField = Felt;

            fn hash_elements<E: FieldElement<BaseField = Felt>>(elements: &[E]) -> Word {
                Self::hash_base_elements(E::slice_as_base_elements(elements))
            }
        }
    )*};
}

compiled_once! {
    Rpo = Rpo256;
    Rpx = Rpx256;
}
