//! No constraint is left without a forgery or a reason.

use std::collections::BTreeSet;

use septet_air::components::Component;
use septet_kit::{
    circuit, family,
    tamper::{is_searched, range_checks},
};

use super::{all, member};

fn rules() -> impl Iterator<Item = &'static str> {
    Component::ALL.iter().flat_map(|&component| {
        let circuit = circuit(component);
        let constraints = circuit.constraints.iter().map(|constraint| constraint.name.as_str());
        let checks = range_checks(circuit).filter(move |_| is_searched(component));
        let pins = circuit.pins.iter().map(|pin| pin.name.as_str());
        constraints.chain(pins).chain(checks.map(|(_, check)| check.name.as_str()))
    })
}

fn is_left_to_the_search(rule: &str) -> bool {
    let has_it = |component: Component| rule.split('/').next() == Some(component.name());
    Component::ALL.iter().any(|&component| has_it(component) && is_searched(component))
}

fn forged_members() -> BTreeSet<String> {
    let families = all(|account| account.member_forgeries);
    families.flat_map(|(name, indices, _)| indices.map(|index| member(name, index))).collect()
}

fn redundant_members() -> BTreeSet<String> {
    let families = all(|account| account.redundant_members);
    families.flat_map(|(name, indices, _)| indices.map(|index| member(name, index))).collect()
}

/// The members of families of several, and all rules of the [searched](is_searched) components,
/// that have neither a forgery by hand nor a reason.
pub fn members_left_to_search() -> BTreeSet<&'static str> {
    let (rules, by_hand) = (Vec::from_iter(rules()), &forged_members() | &redundant_members());
    let has_siblings =
        |rule: &&str| rules.iter().any(|other| other != rule && family(other) == family(rule));
    let forged = all(|account| account.forgeries).map(|(rule, _)| rule);
    let whole =
        Vec::from_iter(forged.chain(all(|account| account.redundant).map(|(rule, _)| rule)));
    let is_wanted =
        |rule: &&str| has_siblings(rule) || is_left_to_the_search(rule) && !whole.contains(rule);
    rules.iter().copied().filter(is_wanted).filter(|&rule| !by_hand.contains(rule)).collect()
}

#[test]
fn every_constraint_has_a_forgery_or_is_declared_redundant() {
    let families: BTreeSet<&str> = rules().map(family).collect();
    let whole = all(|account| account.forgeries).map(|(rule, _)| rule);
    let by_member = all(|account| account.member_forgeries).map(|(rule, ..)| rule);
    let forged: BTreeSet<&str> = whole.chain(by_member).collect();
    let redundant: BTreeSet<&str> =
        all(|account| account.redundant).map(|(rule, _)| rule).collect();

    assert!(forged.is_disjoint(&redundant));
    let (mut covered, declared) = (&forged | &redundant, redundant_members());
    let is_declared = |name: &&str| {
        rules().filter(|rule| family(rule) == *name).all(|rule| declared.contains(rule))
    };
    covered.extend(families.iter().copied().filter(is_declared));
    let searched = members_left_to_search().into_iter().filter(|rule| is_left_to_the_search(rule));
    covered.extend(searched.map(family));
    let unmatched: Vec<_> = families.symmetric_difference(&covered).collect();
    assert!(unmatched.is_empty(), "not both a constraint and accounted for: {unmatched:#?}");
}

#[test]
fn every_redundant_member_exists_and_has_no_forgery() {
    let (rules, declared) = (BTreeSet::from_iter(rules()), redundant_members());
    let gone: Vec<_> = declared.iter().filter(|each| !rules.contains(each.as_str())).collect();
    assert!(gone.is_empty(), "these are gone, and other reasons may rest on them: {gone:#?}");
    assert!(declared.is_disjoint(&forged_members()));
}

#[test]
fn no_two_constraints_share_a_name() {
    let mut seen = BTreeSet::new();
    let repeated: Vec<_> = rules().filter(|&rule| !seen.insert(rule)).collect();
    assert!(repeated.is_empty(), "one forgery would pass for two: {repeated:#?}");
}
