//! The proof verifier of the Septet VM.
//!
//! [`verify_under`] is the whole protocol. Winterfell checks each table's proof; `stark`, `identity` and
//! `merkle` add the checks that it leaves out, and hand it only what it can take without panicking.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod demands;
mod error;
mod exact;
mod identity;
mod merkle;
mod stark;

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};

pub use demands::{DemandError, Demands, Verdict};
pub use error::{TableFault, VerifyError};
use septet_air::{
    Component,
    messages::Entry,
    proof::{
        Carry, Challenges, MAX_HEIGHT, Measure, PinClaim, Protocol, TableClaim, TableProof, Task,
    },
    table::denominator,
};
pub use septet_air::{Proof, Statement};
use septet_core::{Felt, FieldElement};
use winter_crypto::ElementHasher;

/// What a valid proof tells beyond its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// The security in bits: proven if the proof's preset says so, and conjectured otherwise. The
    /// prover picks the preset, so compare this with what you need.
    pub security_bits: u32,
    /// The bits under the conjecture about Reed-Solomon codes, whatever the preset.
    pub conjectured_bits: u32,
    /// The bits without it.
    pub proven_bits: u32,
    /// How many cycles the run took.
    pub cycles: u64,
}

/// The fewest bits that [`verify`] accepts. Stored proofs of format 1 with a few tables have more.
const FLOOR: u32 = 60;

/// Checks that `proof` shows `statement` with at least 60 bits of security, in time and memory
/// linear in their sizes.
pub fn verify(statement: &Statement, proof: &Proof) -> Result<Verified, VerifyError> {
    let verified = verify_without_floor(statement, proof)?;
    let (bits, proven) = (verified.security_bits, false);
    if bits < FLOOR {
        Err(VerifyError::TooWeak { bits, floor: FLOOR, proven })
    } else {
        Ok(verified)
    }
}

/// [`verify`], for a caller that compares the bits with a floor of its own.
#[doc(hidden)]
pub fn verify_without_floor(statement: &Statement, proof: &Proof) -> Result<Verified, VerifyError> {
    proof.statement().map_or(Ok(()), |claimed| statement.compare(claimed))?;
    verify_under(&*proof.protocol(), statement, proof)
}

/// Checks `proof` by the rules of `protocol`.
#[doc(hidden)]
pub fn verify_under(
    protocol: &dyn Protocol,
    statement: &Statement,
    proof: &Proof,
) -> Result<Verified, VerifyError> {
    let Proof { options, disclosure, tables, .. } = proof;

    // 1. Start each component from the statement, and each later instance where the last ended.
    let mut carried: BTreeMap<Component, &[Felt]> = BTreeMap::new();
    let mut layouts: BTreeMap<_, Vec<(usize, Carry)>> = BTreeMap::new();
    for (index, table) in tables.iter().enumerate() {
        let mut carry = Carry::default();
        for instance in &table.header.instances {
            let (component, last) = (instance.component, &instance.carried);
            if component.core().is_some_and(|core| core != statement.core()) {
                return Err(TableFault::Layout.at(index));
            }
            match carried.insert(component, last) {
                Some(previous) => carry.first.extend(previous),
                None => carry.first.extend(statement.first_carry(component, last.len())),
            }
            carry.last.extend(last);
        }
        layouts.entry((table.components(), table.header.degree)).or_default().push((index, carry));
    }

    // 2. The core must end where the statement says.
    let last_state = carried.get(&statement.core()).ok_or(VerifyError::NoCore)?;
    let cycles = statement.check_last_carry(last_state, disclosure)?;
    let messages = statement.messages(disclosure)?;

    // 3. Draw the challenges from all that the prover had to fix before them.
    let challenges = protocol.challenges(statement, proof);

    // 4. Each table must obey its constraints, fit its pin and add up to its total. Taking them by
    //    layout builds each layout once, and holds one at a time.
    let mut measures = Vec::new();
    for ((components, degree), members) in layouts {
        let layout = protocol
            .layout(&components, degree)
            .map(Arc::new)
            .ok_or(TableFault::Layout.at(members[0].0))?;
        for (index, carry) in members {
            let table = &tables[index];
            let (challenges, total) = (challenges.clone(), table.total.clone());
            let pin = PinClaim::of(*options, &layout, &table.header);
            let claim = TableClaim { table: layout.clone(), carry, pin, challenges, index, total };
            let parameters = check_header(protocol, table, &claim).map_err(|f| f.at(index))?;
            stark::verify(*options, &parameters, table, claim).map_err(|f| f.at(index))?;
            measures.push(Measure::of(&layout, table.height(), parameters));
        }
    }

    // 5. The tables' messages and the statement's must cancel.
    if !options.dispatch(Balance { tables, messages: &messages, challenges: &challenges }) {
        return Err(VerifyError::Unbalanced);
    }
    let security = protocol.security(&measures, messages.len());
    Ok(Verified {
        security_bits: security.under(options.preset()),
        conjectured_bits: security.conjectured,
        proven_bits: security.proven,
        cycles,
    })
}

/// The parameters of a table's proof, if its header fits its layout.
fn check_header(
    protocol: &dyn Protocol,
    table: &TableProof,
    claim: &TableClaim,
) -> Result<winter_air::ProofOptions, TableFault> {
    let height = table.height();
    if !height.is_power_of_two() || !(claim.table.min_height()..=MAX_HEIGHT).contains(&height) {
        return Err(TableFault::Height(height));
    }
    // The first values may come from a table that has yet to be checked.
    let counts = table.header.instances.iter().map(|instance| instance.carried.len());
    if !counts.eq(claim.table.carried_counts(&table.components()))
        || claim.carry.first.len() != claim.carry.last.len()
    {
        return Err(TableFault::Size("carried values"));
    }
    protocol.stark(&table.header).ok_or(TableFault::Blowup(table.header.blowup))
}

/// Whether the bus sums to zero.
struct Balance<'a> {
    tables: &'a [TableProof],
    messages: &'a [Entry],
    challenges: &'a Challenges,
}

impl Task for Balance<'_> {
    type Output = bool;

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(self) -> bool {
        let totals = self.tables.iter().map(|table| E::slice_from_base_elements(&table.total)[0]);
        let fractions = self.messages.iter().map(|message| {
            let fields = message.fields.iter().map(|&field| E::from(field));
            E::from(message.multiplicity) / denominator(self.challenges.bus(), message.tag, fields)
        });
        totals.chain(fractions).fold(E::ZERO, |sum, term| sum + term) == E::ZERO
    }
}
