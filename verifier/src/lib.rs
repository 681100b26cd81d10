//! The proof verifier of the Septet VM.
//!
//! [`verify`] is the whole protocol. Winterfell checks each table's proof; `stark`, `identity` and
//! `merkle` add the checks that it leaves out, and hand it only what it can take without panicking.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod exact;
mod identity;
mod merkle;
mod stark;

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};

pub use error::{TableFault, VerifyError};
use septet_air::{
    Component,
    messages::Entry,
    proof::{Carry, Challenges, MAX_HEIGHT, Security, TableClaim, TableProof, Task},
    table::{Table, denominator},
};
pub use septet_air::{Proof, Statement};
use septet_core::{Felt, FieldElement};
use winter_crypto::ElementHasher;

/// What a valid proof tells beyond its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// The lowest security of any table or of the bus: proven if the proof's preset says so, and
    /// conjectured otherwise. The prover picks the preset, so compare this with what you need.
    pub security_bits: u32,
    /// How many cycles the run took.
    pub cycles: u64,
}

/// Checks that `proof` shows `statement`, in time and memory linear in their sizes.
pub fn verify(statement: &Statement, proof: &Proof) -> Result<Verified, VerifyError> {
    let Proof { options, disclosure, tables } = proof;

    // 1. Start each component from the statement, and each later instance where the last ended.
    let mut carried: BTreeMap<Component, &[Felt]> = BTreeMap::new();
    let mut layouts: BTreeMap<Vec<Component>, Vec<(usize, Carry)>> = BTreeMap::new();
    for (index, table) in tables.iter().enumerate() {
        let mut carry = Carry::default();
        for instance in &table.header.instances {
            let (component, last) = (instance.component, &instance.carried);
            match carried.insert(component, last) {
                Some(previous) => carry.first.extend(previous),
                None => carry.first.extend(statement.first_carry(component, last.len())),
            }
            carry.last.extend(last);
        }
        layouts.entry(table.components()).or_default().push((index, carry));
    }

    // 2. The core must end where the statement says.
    let last_state = carried.get(&Component::Cpu).ok_or(VerifyError::NoCore)?;
    let cycles = statement.check_last_carry(last_state, disclosure)?;
    let messages = statement.messages(disclosure)?;

    // 3. Draw the challenges from all that the prover had to fix before them.
    let headers = tables.iter().map(|table| &table.header);
    let challenges = Challenges::of(*options, statement, disclosure, headers);

    // 4. Each table must obey its constraints and add up to its total. Taking them by layout
    //    builds each layout once, and holds one at a time.
    let mut security = Security::new(*options, messages.len());
    for (components, members) in layouts {
        let layout = layout(&components).ok_or(TableFault::Layout.at(members[0].0))?;
        for (index, carry) in members {
            let table = &tables[index];
            let (challenges, total) = (challenges.clone(), table.total.clone());
            let claim = TableClaim { table: layout.clone(), carry, challenges, index, total };
            check_header(table, &claim)
                .and_then(|()| stark::verify(*options, table, claim))
                .map_err(|fault| fault.at(index))?;
            security.add(&layout, table.height());
        }
    }

    // 5. The tables' messages and the statement's must cancel.
    if !options.dispatch(Balance { tables, messages: &messages, challenges: &challenges }) {
        return Err(VerifyError::Unbalanced);
    }
    Ok(Verified { security_bits: security.bits(), cycles })
}

/// The table of `components`, if they are distinct, in order, and fit into one.
fn layout(components: &[Component]) -> Option<Arc<Table>> {
    let table = components.is_sorted_by(|a, b| a < b).then(|| Table::new(components))?;
    table.is_provable().then(|| Arc::new(table))
}

fn check_header(table: &TableProof, claim: &TableClaim) -> Result<(), TableFault> {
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
    Ok(())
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
