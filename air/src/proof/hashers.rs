//! RPO and RPX as a proof's hash, with the sponge of `miden-crypto` 0.19 but without `std`.

use alloc::vec::Vec;
use core::array;

use septet_core::{
    Felt, FieldElement, MODULUS, Word,
    rpo::{self, ROUND_CONSTANTS, ROUNDS, State},
};
use winter_crypto::{Digest, ElementHasher, Hasher};
use winter_utils::{ByteReader, ByteWriter, Deserializable, DeserializationError, Serializable};

const RATE: usize = 8;

pub type Rpo = Rescue<false>;
pub type Rpx = Rescue<true>;

/// RPX if `EXTENDED`, otherwise RPO.
pub struct Rescue<const EXTENDED: bool>;

/// A hash. It is encoded as four canonical elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RescueDigest(Word);

impl<const EXTENDED: bool> Rescue<EXTENDED> {
    /// The last block is padded with zeros, so the capacity starts with its length.
    fn absorb(elements: &[Felt], domain: usize) -> RescueDigest {
        let mut state = [Felt::ZERO; 12];
        state[0] = Felt::new((domain + elements.len() % RATE) as u64);
        for block in elements.chunks(RATE) {
            state[rpo::RATE].fill(Felt::ZERO);
            state[rpo::RATE][..block.len()].copy_from_slice(block);
            state = if EXTENDED { permute_rpx(state) } else { rpo::permute(state) };
        }
        RescueDigest(rpo::digest(&state))
    }
}

impl<const EXTENDED: bool> Hasher for Rescue<EXTENDED> {
    type Digest = RescueDigest;
    const COLLISION_RESISTANCE: u32 = 128;

    /// Seven bytes make an element, and a byte 1 follows the last.
    fn hash(bytes: &[u8]) -> RescueDigest {
        let element = |(index, chunk): (usize, &[u8])| {
            let end = u64::from(index + 1 == bytes.len().div_ceil(7));
            Felt::new(chunk.iter().rfold(end, |value, &byte| value << 8 | u64::from(byte)))
        };
        let elements: Vec<Felt> = bytes.chunks(7).enumerate().map(element).collect();
        Self::absorb(&elements, RATE)
    }

    fn merge(digests: &[RescueDigest; 2]) -> RescueDigest {
        Self::absorb(digests.map(|digest| digest.0).as_flattened(), 0)
    }

    fn merge_many(digests: &[RescueDigest]) -> RescueDigest {
        let words: Vec<Word> = digests.iter().map(|digest| digest.0).collect();
        Self::absorb(words.as_flattened(), 0)
    }

    fn merge_with_int(RescueDigest([a, b, c, d]): RescueDigest, value: u64) -> RescueDigest {
        let elements = [a, b, c, d, Felt::new(value), Felt::ONE];
        Self::absorb(&elements[..5 + usize::from(value >= MODULUS)], 0)
    }
}

impl<const EXTENDED: bool> ElementHasher for Rescue<EXTENDED> {
    type BaseField = Felt;

    fn hash_elements<E: FieldElement<BaseField = Felt>>(elements: &[E]) -> RescueDigest {
        Self::absorb(E::slice_as_base_elements(elements), 0)
    }
}

/// RPO's odd rounds become seventh powers in the cubic extension, and its last round is linear.
fn permute_rpx(state: State) -> State {
    let state = (0..ROUNDS - 1).fold(state, |state, round| match round % 2 {
        0 => rpo::round(state, round),
        _ => cubic_seventh_powers(rpo::add_constants(state, &ROUND_CONSTANTS[round][0])),
    });
    rpo::add_constants(rpo::mix(state), &ROUND_CONSTANTS[ROUNDS - 1][0])
}

fn cubic_seventh_powers(mut state: State) -> State {
    for x in state.as_chunks_mut().0 {
        let cube = cubic_product(cubic_product(*x, *x), *x);
        *x = cubic_product(cubic_product(cube, cube), *x);
    }
    state
}

/// The product modulo `x^3 - x - 1`.
fn cubic_product([a, b, c]: [Felt; 3], [d, e, f]: [Felt; 3]) -> [Felt; 3] {
    let (third, fourth) = (b * f + c * e, c * f);
    [a * d + third, a * e + b * d + third + fourth, a * f + b * e + c * d + fourth]
}

impl Digest for RescueDigest {
    fn as_bytes(&self) -> [u8; 32] {
        array::from_fn(|i| self.0[i / 8].as_int().to_le_bytes()[i % 8])
    }
}

impl Serializable for RescueDigest {
    fn write_into<W: ByteWriter>(&self, target: &mut W) {
        target.write_bytes(&self.as_bytes());
    }
}

impl Deserializable for RescueDigest {
    fn read_from<R: ByteReader>(source: &mut R) -> Result<Self, DeserializationError> {
        Ok(Self([source.read()?, source.read()?, source.read()?, source.read()?]))
    }
}

#[cfg(test)]
mod tests {
    use miden_crypto::hash::{rpo::Rpo256, rpx::Rpx256};

    use super::*;

    /// The results of every function of a hasher, on inputs of many lengths.
    fn results<H: ElementHasher<BaseField = Felt>>() -> Vec<[u8; 32]> {
        let elements: Vec<Felt> = (2..27).map(|value| Felt::new(value).inv()).collect();
        let bytes: Vec<u8> = (130..250).collect();
        let mut digests: Vec<_> = (0..=25).map(|n| H::hash_elements(&elements[..n])).collect();
        digests.extend((0..=120).map(|n| H::hash(&bytes[..n])));
        digests.extend([H::merge(&[digests[1], digests[2]]), H::merge_many(&digests[1..4])]);
        digests
            .extend([0, MODULUS - 1, MODULUS, u64::MAX].map(|n| H::merge_with_int(digests[1], n)));
        digests.iter().map(Digest::as_bytes).collect()
    }

    #[test]
    fn both_hashes_agree_with_miden_crypto() {
        assert_eq!(results::<Rpo>(), results::<Rpo256>());
        assert_eq!(results::<Rpx>(), results::<Rpx256>());
    }
}
