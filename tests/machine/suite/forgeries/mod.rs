//! Every constraint earns its place: for each family there is a run with a balanced bus that it
//! alone refuses, or a reason why there can be none. So does every member of a family: by such a
//! run, by a reason, or else by a row that the kit has [tampered with](tamperings).

mod code;
mod comparisons;
mod coverage;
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
mod tamperings;
mod u256;

use std::ops::Range;

use septet_kit::Run;

/// A family of constraints, and a run that only it refuses.
pub type Forgery = (&'static str, fn() -> Run);

/// A family of constraints, and why the others already refuse whatever it does.
pub type Redundancy = (&'static str, &'static str);

/// Members of a family, and for each index a run that only that member refuses. The indices come
/// from the shape of the row, never from the constraints, so a deleted member keeps its forgery.
pub type MemberForgery = (&'static str, Range<usize>, fn(usize) -> Run);

/// Members of a family, and why all other constraints already refuse whatever one of them does.
pub type MemberRedundancy = (&'static str, Range<usize>, &'static str);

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

const MEMBER_FORGERIES: &[&[MemberForgery]] = &[
    code::MEMBER_FORGERIES,
    decoder::MEMBER_FORGERIES,
    delegated::MEMBER_FORGERIES,
    facts::MEMBER_FORGERIES,
    keccak::MEMBER_FORGERIES,
    memory::MEMBER_FORGERIES,
    modular::MEMBER_FORGERIES,
    operations::MEMBER_FORGERIES,
    u256::MEMBER_FORGERIES,
];

const REDUNDANT_MEMBERS: &[&[MemberRedundancy]] =
    &[code::REDUNDANT_MEMBERS, decoder::REDUNDANT_MEMBERS, keccak::REDUNDANT_MEMBERS];

fn member(family: &str, index: usize) -> String {
    format!("{family}[{index}]")
}

/// Checks that each forgery is refused by its own constraint and by nothing else.
fn assert_each_is_refused(forgeries: &[Forgery]) {
    let wrong = forgeries.iter().filter_map(|(rule, forge)| {
        let objections = forge().objections();
        (!objections.keys().eq([rule])).then_some((rule, objections))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "these forgeries met other objections: {wrong:#?}");
}

/// Checks that each forgery is refused by its own member and by nothing else.
fn assert_each_member_refuses(forgeries: &[MemberForgery]) {
    let each = forgeries.iter().flat_map(|(family, indices, forge)| {
        indices
            .clone()
            .map(move |index| (member(family, index), forge(index).objections_by_member()))
    });
    let wrong: Vec<_> =
        each.filter(|(member, objections)| !objections.keys().eq([member])).collect();
    assert!(wrong.is_empty(), "these forgeries met other objections, or none: {wrong:#?}");
}
