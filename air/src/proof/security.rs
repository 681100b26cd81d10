//! How hard a proof of some shape is to forge.

use septet_core::{Felt, FieldElement, StarkField};
use winter_crypto::ElementHasher;

use super::{ProofOptions, Task};
use crate::table::Table;

/// The security of a proof, gathered table by table: the lowest of any table and of the bus.
#[derive(Clone, Copy, Debug)]
pub struct Security {
    options: ProofOptions,
    weakest_table: u32,
    messages: u64,
}

impl Security {
    /// Before any table, when the bus has only the statement's `messages`.
    pub fn new(options: ProofOptions, messages: usize) -> Self {
        Self { options, weakest_table: u32::MAX, messages: messages as u64 }
    }

    /// Counts a provable table of `height` rows.
    pub fn add(&mut self, table: &Table, height: usize) {
        let bits = self.options.dispatch(TableBits { table, height, options: self.options });
        self.weakest_table = self.weakest_table.min(bits);
        let messages = height as u64 * table.circuit.interactions.len() as u64;
        self.messages = self.messages.saturating_add(messages);
    }

    /// The security in bits.
    pub fn bits(&self) -> u32 {
        self.weakest_table.min(self.bus_bits())
    }

    /// An unbalanced bus of `m` messages passes if the challenges are a root of the numerator or of
    /// the denominator of its sum. Each has degree at most `m`, so the chance is `2m / |field|`.
    fn bus_bits(&self) -> u32 {
        let field_bits = Felt::MODULUS_BITS * self.options.extension_degree() as u32;
        let message_bits = u64::BITS - self.messages.leading_zeros();
        field_bits - message_bits - 1
    }
}

struct TableBits<'a> {
    table: &'a Table,
    height: usize,
    options: ProofOptions,
}

impl Task for TableBits<'_> {
    type Output = u32;

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(self) -> u32 {
        // Winterfell offers its estimates only on a proof, of which they read only the context.
        let context = self.table.proof_context(self.height, self.options);
        let proof = winter_air::proof::Proof { context, ..winter_air::proof::Proof::new_dummy() };
        if self.options.preset().is_proven() {
            proof.proven_security::<H>().udr_bits()
        } else {
            proof.conjectured_security::<H>().bits()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Preset, components::Component, proof::MAX_HEIGHT, table::MIN_HEIGHT};

    fn bits(options: ProofOptions, height: usize, tables: usize) -> u32 {
        let (table, mut security) = (Table::new(&[Component::Cpu]), Security::new(options, 4));
        (0..tables).for_each(|_| security.add(&table, height));
        security.bits()
    }

    #[test]
    fn every_preset_reaches_its_name_with_every_hash() {
        for options in ProofOptions::all() {
            let promised = match options.preset() {
                Preset::Bits96 => 96,
                Preset::Bits128 => 128,
                Preset::Bits100Proven => 100,
            };
            for height in [MIN_HEIGHT, 1 << 20] {
                assert!((promised..promised + 8).contains(&bits(options, height, 3)), "{options}");
            }
        }
    }

    #[test]
    fn a_huge_bus_lowers_the_security_of_the_quadratic_field() {
        assert!(bits(Preset::Bits96.into(), MAX_HEIGHT, 64) < 96);
        assert_eq!(bits(Preset::Bits128.into(), MAX_HEIGHT, 64), 128);
    }
}
