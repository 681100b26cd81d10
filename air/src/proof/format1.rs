//! Proof format 1, frozen. Stored proofs are read and checked by it, and nothing makes new ones.
//!
//! It has no statement, no pins, no degrees and no blowups, and is otherwise encoded as format 2:
//!
//! ```text
//! proof = magic, 1: u16, preset: u8, hash: u8, disclosure, [table]
//! table = [instance], log2 of height: u8, root: [u8], total: [element], stark
//! ```

use alloc::vec::Vec;

use septet_core::{Felt, FieldElement};
use winter_crypto::ElementHasher;

use super::{
    Challenges, DecodeError, Header, MAX_HEIGHT, Measure, Part, Preset, Proof, ProofOptions,
    Protocol, Security, TableProof, Task,
    encoding::{read_power, write_power},
    options::GRINDING_BITS,
    security::{power, two_to},
    transcript::Transcript,
};
use crate::{
    Component, Statement,
    circuit::{Circuit, MAX_DEGREE},
    table::Table,
};

pub(super) const VERSION: u16 = 1;
const BLOWUP: usize = 8;
const LAST_COMPONENT: u8 = 21;

/// The rules of format 1, under these options.
pub(super) struct Format1(pub ProofOptions);

impl Format1 {
    fn queries(&self) -> Option<usize> {
        match self.0.preset() {
            Preset::Bits96 => Some(27),
            Preset::Bits128 => Some(38),
            Preset::Bits100Proven => Some(110),
            Preset::Bits128Proven => None,
        }
    }
}

impl Protocol for Format1 {
    fn allows(&self, component: Component) -> bool {
        component.id() <= LAST_COMPONENT
    }

    /// The components share their auxiliary columns, and are never lowered.
    fn table(&self, components: &[Component], _degree: usize) -> Table {
        let circuit = Circuit::record(|air| {
            components.iter().for_each(|component| component.constrain_in_format_1(air));
        });
        Table::from_circuit(circuit, 0)
    }

    fn stark(&self, header: &Header) -> Option<winter_air::ProofOptions> {
        (header.blowup == BLOWUP && header.degree == MAX_DEGREE)
            .then_some(self.0.stark(BLOWUP, self.queries()?))
    }

    fn challenges(&self, statement: &Statement, proof: &Proof) -> Challenges {
        let mut transcript = Transcript::default();
        transcript.number(VERSION.into());
        transcript.list(id(self.0).map(Felt::from));
        transcript.claim(statement, &proof.disclosure);
        transcript.number(proof.tables.len());
        for TableProof { header, .. } in &proof.tables {
            transcript.number(header.instances.len());
            for instance in &header.instances {
                transcript.number(instance.component.id().into());
                transcript.list(instance.carried.iter().copied());
            }
            transcript.number(header.height);
            transcript.bytes(&header.root);
        }
        Challenges::from_transcript(self.0, &transcript)
    }

    /// Only within the unique-decoding radius does a root fix its trace, which gives the proven
    /// figure. Beyond it each table offers the prover a list of traces to choose from, and `b`
    /// bits hold if the queries pass with chance `2^-b` where the lists together stay too short to
    /// cancel the bus.
    fn security(&self, tables: &[Measure], messages: usize) -> Security {
        let messages = tables.iter().map(|table| table.messages).sum::<u64>() + messages as u64;
        let bus =
            64 * self.0.extension_degree() as u32 - (u64::BITS - messages.leading_zeros()) - 1;
        let unique = |table| self.0.dispatch(UniqueDecoding(table));
        let proven = tables.iter().map(unique).fold(bus, u32::min);
        let holds = |&bits: &u32| {
            let agreement = 1.0 / BLOWUP as f64 + tables.len() as f64 / f64::from(bus - bits);
            let passes = power(agreement, self.queries().unwrap_or(0));
            passes <= two_to(GRINDING_BITS as i32 - bits as i32)
        };
        let conjectured = (proven..bus).rfind(holds).unwrap_or(proven);
        Security { conjectured: conjectured.min(self.0.hash().collision_bits()), proven }
    }
}

/// Winterfell's figure for a table, which it offers only on a proof.
struct UniqueDecoding<'a>(&'a Measure);

impl Task for UniqueDecoding<'_> {
    type Output = u32;

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(self) -> u32 {
        let context = self.0.context.clone();
        let proof = winter_air::proof::Proof { context, ..winter_air::proof::Proof::new_dummy() };
        proof.proven_security::<H>().udr_bits()
    }
}

fn id(options: ProofOptions) -> [u8; 2] {
    [options.preset() as u8, options.hash() as u8]
}

/// Appends what follows the version.
pub(super) fn write(proof: &Proof, bytes: &mut Vec<u8>) {
    bytes.extend(id(proof.options));
    proof.disclosure.write(bytes);
    Vec::from_iter(proof.tables.iter().cloned().map(StoredTable)).write(bytes);
}

/// Reads what follows the version.
pub(super) fn read(bytes: &mut &[u8]) -> Result<Proof, DecodeError> {
    let named = [u8::read(bytes)?, u8::read(bytes)?];
    let is_named = |&options: &_| id(options) == named && Format1(options).queries().is_some();
    let options = ProofOptions::all().find(is_named).ok_or(DecodeError::Options)?;
    let disclosure = Part::read(bytes)?;
    let tables = Vec::read(bytes)?.into_iter().map(|StoredTable(table)| table).collect();
    Ok(Proof { options, statement: None, disclosure, tables })
}

struct StoredTable(TableProof);

impl Part for StoredTable {
    const MIN_SIZE: usize = TableProof::MIN_SIZE - 6;

    fn write(&self, bytes: &mut Vec<u8>) {
        let TableProof { header, total, stark } = &self.0;
        header.instances.write(bytes);
        write_power(header.height, bytes);
        header.root.write(bytes);
        total.write(bytes);
        stark.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        let header = Header {
            instances: Part::read(bytes)?,
            degree: MAX_DEGREE,
            height: read_power(bytes, MAX_HEIGHT, DecodeError::Height)?,
            blowup: BLOWUP,
            root: Part::read(bytes)?,
            pin: Vec::new(),
        };
        let mut ids = header.instances.iter().map(|instance| instance.component.id());
        if let Some(id) = ids.find(|&id| id > LAST_COMPONENT) {
            return Err(DecodeError::Component(id));
        }
        Ok(Self(TableProof { header, total: Part::read(bytes)?, stark: Part::read(bytes)? }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn security(preset: Preset, tables: usize) -> Security {
        let format = Format1(preset.into());
        let table = format.table(&[Component::Cpu], MAX_DEGREE);
        let stark = format.0.stark(BLOWUP, format.queries().unwrap());
        // These give the bus 110 bits, however many tables share them.
        let measure =
            Measure { messages: 100_000 / tables as u64, ..Measure::of(&table, 64, stark) };
        format.security(&alloc::vec![measure; tables], 4)
    }

    #[test]
    fn each_further_table_costs_bits_down_to_the_unique_decoding_figure() {
        let bits = [1, 3, 8, 23, 128].map(|tables| security(Preset::Bits96, tables).conjectured);
        assert_eq!(bits, [85, 76, 63, 44, 38]);
        assert_eq!(security(Preset::Bits96, 1).proven, 38);
    }

    #[test]
    fn the_proven_preset_keeps_its_bits_with_any_number_of_tables() {
        assert!((100..110).contains(&security(Preset::Bits100Proven, 500).proven));
    }
}
