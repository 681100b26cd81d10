//! The randomness that all tables of a proof share.

use alloc::vec::Vec;

use septet_core::{Felt, FieldElement};
use winter_crypto::{DefaultRandomCoin, Digest, ElementHasher, RandomCoin};

use super::{ProofOptions, Task};
use crate::table::CHALLENGES;

/// The digest of a transcript, and the bus challenges drawn from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenges {
    digest: Vec<Felt>,
    coordinates: Vec<Felt>,
}

impl Challenges {
    /// Hashes `transcript`, and draws the challenges from its digest.
    pub fn draw(options: ProofOptions, transcript: &[Felt]) -> Self {
        options.dispatch(Draw(transcript))
    }

    /// The digest, as elements.
    pub fn digest(&self) -> &[Felt] {
        &self.digest
    }

    /// Alpha, then each beta. `E` is the field that the options name.
    pub fn bus<E: FieldElement<BaseField = Felt>>(&self) -> &[E] {
        E::slice_from_base_elements(&self.coordinates)
    }
}

struct Draw<'a>(&'a [Felt]);

impl Task for Draw<'_> {
    type Output = Challenges;

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(
        self,
    ) -> Challenges {
        let digest: Vec<Felt> = limbs(&H::hash_elements(self.0).as_bytes()).collect();
        let mut coin = DefaultRandomCoin::<H>::new(&digest);
        let mut draw = || coin.draw().expect("one of a thousand digests is below the modulus");
        let challenges: Vec<E> = (0..CHALLENGES).map(|_| draw()).collect();
        Challenges { digest, coordinates: E::slice_as_base_elements(&challenges).to_vec() }
    }
}

/// A digest in pieces of 32 bits. Wider pieces could wrap around the modulus.
pub(super) fn limbs(digest: &[u8]) -> impl Iterator<Item = Felt> {
    digest.as_chunks().0.iter().map(|&limb| u32::from_le_bytes(limb).into())
}
