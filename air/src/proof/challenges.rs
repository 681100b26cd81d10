//! The randomness that all tables of a proof share.

use alloc::vec::Vec;

use septet_core::{Felt, FieldElement};
use winter_crypto::{DefaultRandomCoin, Digest, ElementHasher, RandomCoin};

use super::{Header, ProofOptions, Task, VERSION};
use crate::{Statement, statement::Disclosure, table::CHALLENGES};

/// The digest of a transcript, and the bus challenges drawn from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenges {
    pub(super) digest: Vec<Felt>,
    pub(super) coordinates: Vec<Felt>,
}

impl Challenges {
    /// The challenges of a proof. They depend on every cell of every main trace and on every value
    /// in the verifier's own messages, so no message can be chosen to fit them.
    pub fn of<'a>(
        options: ProofOptions,
        statement: &Statement,
        disclosure: &Disclosure,
        headers: impl ExactSizeIterator<Item = &'a Header>,
    ) -> Self {
        // Taking the structs apart makes a new field a compile error here.
        let Statement { program_hash, kernel, inputs, outputs } = statement;
        let Disclosure { overflow_ids, underflows, kernel_uses } = disclosure;

        let mut transcript = Transcript::default();
        transcript.number(VERSION.into());
        transcript.list(options.id().map(Felt::from));
        transcript.list(program_hash.word());
        transcript.list(kernel.procedures().iter().flat_map(|procedure| procedure.word()));
        for list in [inputs.cells(), outputs.cells(), overflow_ids, &[*underflows], kernel_uses] {
            transcript.list(list.iter().copied());
        }
        transcript.number(headers.len());
        for Header { instances, height, root } in headers {
            transcript.number(instances.len());
            for instance in instances {
                transcript.number(instance.component.id().into());
                transcript.list(instance.carried.iter().copied());
            }
            transcript.number(*height);
            transcript.list(limbs(root));
        }
        Self::draw(options, &transcript.0)
    }

    /// Hashes `transcript`, and draws the challenges from its digest.
    pub fn draw(options: ProofOptions, transcript: &[Felt]) -> Self {
        options.dispatch(Draw(transcript))
    }

    /// Whether they are as many as these options need.
    pub fn fit(&self, options: ProofOptions) -> bool {
        self.coordinates.len() == CHALLENGES * options.extension_degree()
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

#[derive(Default)]
struct Transcript(Vec<Felt>);

impl Transcript {
    fn number(&mut self, number: usize) {
        self.0.push(Felt::new(number as u64));
    }

    fn list(&mut self, elements: impl IntoIterator<Item = Felt>) {
        let elements: Vec<Felt> = elements.into_iter().collect();
        self.number(elements.len());
        self.0.extend(elements);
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
fn limbs(digest: &[u8]) -> impl Iterator<Item = Felt> {
    digest.as_chunks().0.iter().map(|&limb| u32::from_le_bytes(limb).into())
}
