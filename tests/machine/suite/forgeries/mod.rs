//! Every constraint earns its place: for each family there is a run with a balanced bus that it
//! alone refuses, or a reason why there can be none.

mod code;
mod decoder;
mod delegated;
mod facts;
mod keccak;
mod memory;
mod merkle;
mod modular;
mod operations;
mod pointers;
mod sha256;
mod system;
mod u256;

use std::collections::BTreeSet;

use septet_air::components::Component;

use septet_kit::{Run, circuit, family};

/// A family of constraints, and a run that only it refuses.
pub type Forgery = (&'static str, fn() -> Run);

/// A family of constraints, and why the others already refuse whatever it does.
pub type Redundancy = (&'static str, &'static str);

pub const FORGERIES: &[&[Forgery]] = &[
    code::FORGERIES,
    decoder::FORGERIES,
    delegated::FORGERIES,
    facts::FORGERIES,
    keccak::FORGERIES,
    memory::FORGERIES,
    merkle::FORGERIES,
    modular::FORGERIES,
    operations::FORGERIES,
    sha256::FORGERIES,
    system::FORGERIES,
    u256::FORGERIES,
];

const REDUNDANT: &[&[Redundancy]] = &[
    decoder::REDUNDANT,
    keccak::REDUNDANT,
    merkle::REDUNDANT,
    modular::REDUNDANT,
    sha256::REDUNDANT,
    system::REDUNDANT,
    u256::REDUNDANT,
];

/// Checks that each forgery is refused by its own constraint and by nothing else.
fn assert_each_is_refused(forgeries: &[Forgery]) {
    let wrong = forgeries.iter().filter_map(|(rule, forge)| {
        let objections = forge().objections();
        (!objections.keys().eq([rule])).then_some((rule, objections))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "these forgeries met other objections: {wrong:#?}");
}

#[test]
fn every_constraint_has_a_forgery_or_is_declared_redundant() {
    let rules = Component::ALL.iter().flat_map(|&component| {
        let circuit = circuit(component);
        let constraints = circuit.constraints.iter().map(|constraint| &constraint.name);
        constraints.chain(circuit.pins.iter().map(|pin| &pin.name))
    });
    let families: BTreeSet<&str> = rules.map(|rule| family(rule)).collect();
    let forged: BTreeSet<&str> = FORGERIES.concat().into_iter().map(|(rule, _)| rule).collect();
    let redundant: BTreeSet<&str> = REDUNDANT.concat().into_iter().map(|(rule, _)| rule).collect();

    assert!(forged.is_disjoint(&redundant));
    let covered = &forged | &redundant;
    let unmatched: Vec<_> = families.symmetric_difference(&covered).collect();
    assert!(unmatched.is_empty(), "not both a constraint and accounted for: {unmatched:#?}");
}
