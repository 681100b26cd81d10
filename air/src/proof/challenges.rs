//! The randomness that is drawn outside winterfell: each table's pin, and then the bus.

use alloc::vec::Vec;

use septet_core::{Felt, FieldElement};

use super::{Header, ProofOptions, VERSION, transcript::Transcript};
use crate::{
    Statement,
    statement::Disclosure,
    table::{CHALLENGES, Table},
};

/// What a hash is for. No transcript of one kind reads as one of another.
#[derive(Clone, Copy)]
enum Purpose {
    Pin = 1,
    Link = 2,
    Bus = 3,
}

impl Purpose {
    fn start(self, options: ProofOptions) -> Transcript {
        let mut transcript = Transcript::default();
        transcript.number(VERSION.into());
        transcript.number(self as usize);
        transcript.list(options.id().map(Felt::from));
        transcript
    }
}

/// The digest of a transcript, and the bus challenges drawn from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenges {
    pub(super) digest: Vec<Felt>,
    pub(super) coordinates: Vec<Felt>,
}

impl Challenges {
    /// The challenges of a proof. They depend on every table's pinned trace and on every value in
    /// the verifier's own messages, so no message can be chosen to fit them.
    pub fn of<'a>(
        options: ProofOptions,
        statement: &Statement,
        disclosure: &Disclosure,
        headers: impl ExactSizeIterator<Item = &'a Header>,
    ) -> Self {
        let mut transcript = Purpose::Bus.start(options);
        transcript.number(statement.core().id().into());
        transcript.claim(statement, disclosure);
        transcript.list(statement.revealed.iter().flatten().map(|&byte| Felt::from(byte)));
        transcript.number(headers.len());
        // A chain, so that a verifier of some tables needs only the links at their two ends.
        transcript.list(headers.fold(Vec::new(), |chain, header| header.link(options, chain)));
        Self::from_transcript(options, &transcript)
    }

    /// Challenges for a table that is proved outside any run.
    pub fn draw(options: ProofOptions, seed: &[Felt]) -> Self {
        let mut transcript = Transcript::default();
        transcript.list(seed.iter().copied());
        Self::from_transcript(options, &transcript)
    }

    pub(super) fn from_transcript(options: ProofOptions, transcript: &Transcript) -> Self {
        let (digest, coordinates) = transcript.draw(options, CHALLENGES);
        Self { digest, coordinates }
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

impl Header {
    /// The coordinates of the challenges of the table's [pin](crate::table::pin). They depend on
    /// all of the header but the pin's own value.
    pub fn pin_challenges(&self, options: ProofOptions, table: &Table) -> Vec<Felt> {
        let mut transcript = Purpose::Pin.start(options);
        transcript.commitment(self);
        transcript.draw(options, table.pin_challenges()).1
    }

    /// The chain of headers, with this one added.
    fn link(&self, options: ProofOptions, chain: Vec<Felt>) -> Vec<Felt> {
        let mut transcript = Purpose::Link.start(options);
        transcript.list(chain);
        transcript.commitment(self);
        transcript.list(self.pin.iter().copied());
        transcript.digest(options)
    }
}

// Taking the structs apart makes a new field a compile error here.
impl Transcript {
    pub(super) fn claim(&mut self, statement: &Statement, disclosure: &Disclosure) {
        let Statement { program_hash, kernel, inputs, outputs, revealed: _ } = statement;
        let Disclosure { overflow_ids, underflows, kernel_uses } = disclosure;
        self.list(program_hash.word());
        self.list(kernel.procedures().iter().flat_map(|procedure| procedure.word()));
        for list in [inputs.cells(), outputs.cells(), overflow_ids, &[*underflows], kernel_uses] {
            self.list(list.iter().copied());
        }
    }

    fn commitment(&mut self, Header { instances, degree, height, blowup, root, pin: _ }: &Header) {
        self.number(instances.len());
        for instance in instances {
            self.number(instance.component.id().into());
            self.list(instance.carried.iter().copied());
        }
        self.number(*degree);
        self.number(*height);
        self.number(*blowup);
        self.bytes(root);
    }
}
