//! Lists of values, written so that no two read alike, and the randomness that their hash gives.

use alloc::vec::Vec;

use septet_core::{Felt, FieldElement};
use winter_crypto::{DefaultRandomCoin, Digest, ElementHasher, RandomCoin};

use super::{ProofOptions, Task};

/// What is hashed.
#[derive(Default)]
pub(super) struct Transcript(Vec<Felt>);

impl Transcript {
    pub fn number(&mut self, number: usize) {
        self.0.push(Felt::new(number as u64));
    }

    pub fn list(&mut self, elements: impl IntoIterator<Item = Felt>) {
        let elements: Vec<Felt> = elements.into_iter().collect();
        self.number(elements.len());
        self.0.extend(elements);
    }

    pub fn bytes(&mut self, digest: &[u8]) {
        self.list(limbs(digest));
    }

    /// The digest, as elements.
    pub fn digest(&self, options: ProofOptions) -> Vec<Felt> {
        self.draw(options, 0).0
    }

    /// The digest, and the coordinates of `count` challenges that it seeds.
    pub fn draw(&self, options: ProofOptions, count: usize) -> (Vec<Felt>, Vec<Felt>) {
        options.dispatch(Draw { transcript: &self.0, count })
    }
}

struct Draw<'a> {
    transcript: &'a [Felt],
    count: usize,
}

impl Task for Draw<'_> {
    type Output = (Vec<Felt>, Vec<Felt>);

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(
        self,
    ) -> Self::Output {
        let digest: Vec<Felt> = limbs(&H::hash_elements(self.transcript).as_bytes()).collect();
        let mut coin = DefaultRandomCoin::<H>::new(&digest);
        let mut draw = || coin.draw().expect("one of a thousand digests is below the modulus");
        let challenges: Vec<E> = (0..self.count).map(|_| draw()).collect();
        (digest, E::slice_as_base_elements(&challenges).to_vec())
    }
}

/// A digest in pieces of 32 bits. Wider pieces could wrap around the modulus.
fn limbs(digest: &[u8]) -> impl Iterator<Item = Felt> {
    digest.as_chunks().0.iter().map(|&limb| u32::from_le_bytes(limb).into())
}
