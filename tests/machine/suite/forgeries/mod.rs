//! Every constraint earns its place: for each family there is a run with a balanced bus that it
//! alone refuses, or a reason why there can be none. So does every member of a family: by such a
//! run, by a reason, or else by a row that the kit has [tampered with](tamperings).

mod comparisons;
mod coverage;
mod delegated;
mod pointers;
mod tamperings;

#[path = "../../../../processor/src/components/algebra/forgeries.rs"]
mod algebra;
#[path = "../../../../processor/src/components/bitwise/forgeries.rs"]
mod bitwise;
#[path = "../../../../processor/src/components/boundary/forgeries.rs"]
mod boundary;
#[path = "../../../../processor/src/components/code/forgeries.rs"]
mod code;
#[path = "../../../../processor/src/components/cpu/forgeries/decoder.rs"]
mod decoder;
#[path = "../../../../processor/src/components/frame_pointer/forgeries.rs"]
mod frame_pointer;
#[path = "../../../../processor/src/components/fri/forgeries.rs"]
mod fri;
#[path = "../../../../processor/src/components/hperm/forgeries.rs"]
mod hperm;
#[path = "../../../../processor/src/components/keccak/forgeries.rs"]
mod keccak;
#[path = "../../../../processor/src/components/memory/forgeries.rs"]
mod memory;
#[path = "../../../../processor/src/components/merkle/forgeries.rs"]
mod merkle;
#[path = "../../../../processor/src/components/modular/forgeries.rs"]
mod modular;
#[path = "../../../../processor/src/components/cpu/forgeries/operations.rs"]
mod operations;
#[path = "../../../../processor/src/components/permutation/forgeries.rs"]
mod permutation;
#[path = "../../../../processor/src/components/range/forgeries.rs"]
mod range;
#[path = "../../../../processor/src/components/rcomb/forgeries.rs"]
mod rcomb;
#[path = "../../../../processor/src/components/rv/forgeries/mod.rs"]
mod rv;
#[path = "../../../../processor/src/components/sha256/forgeries.rs"]
mod sha256;
#[path = "../../../../processor/src/components/sha512/forgeries.rs"]
mod sha512;
#[path = "../../../../processor/src/components/spread/forgeries.rs"]
mod spread;
#[path = "../../../../processor/src/components/stream/forgeries.rs"]
mod stream;
#[path = "../../../../processor/src/components/cpu/forgeries/system.rs"]
mod system;
#[path = "../../../../processor/src/components/u256/forgeries.rs"]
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

/// What one file says about the constraints of its component.
pub struct Account {
    forgeries: &'static [Forgery],
    redundant: &'static [Redundancy],
    member_forgeries: &'static [MemberForgery],
    redundant_members: &'static [MemberRedundancy],
}

impl Account {
    const EMPTY: Self =
        Self { forgeries: &[], redundant: &[], member_forgeries: &[], redundant_members: &[] };
}

const ACCOUNTS: &[Account] = &[
    algebra::ACCOUNT,
    bitwise::ACCOUNT,
    boundary::ACCOUNT,
    code::ACCOUNT,
    decoder::ACCOUNT,
    frame_pointer::ACCOUNT,
    fri::ACCOUNT,
    hperm::ACCOUNT,
    keccak::ACCOUNT,
    memory::ACCOUNT,
    merkle::ACCOUNT,
    modular::ACCOUNT,
    operations::ACCOUNT,
    permutation::ACCOUNT,
    range::ACCOUNT,
    rcomb::ACCOUNT,
    rv::ACCOUNT,
    sha256::ACCOUNT,
    sha512::ACCOUNT,
    spread::ACCOUNT,
    stream::ACCOUNT,
    system::ACCOUNT,
    u256::ACCOUNT,
];

/// One part of every account.
fn all<T: Clone>(part: fn(&Account) -> &'static [T]) -> impl Iterator<Item = T> {
    ACCOUNTS.iter().flat_map(part).cloned()
}

fn member(family: &str, index: usize) -> String {
    format!("{family}[{index}]")
}

/// Checks that each forgery is refused by its own constraint and by nothing else.
fn assert_each_is_refused(forgeries: &[Forgery]) {
    let wrong = forgeries.iter().filter_map(|(rule, forge)| {
        let objections = forge().assert_judged_alike_when_lowered().objections();
        (!objections.keys().eq([rule])).then_some((rule, objections))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "these forgeries met other objections: {wrong:#?}");
}

/// Checks that each forgery is refused by its own member and by nothing else.
fn assert_each_member_refuses(forgeries: &[MemberForgery]) {
    let each = forgeries.iter().flat_map(|(family, indices, forge)| {
        indices.clone().map(move |index| {
            (
                member(family, index),
                forge(index).assert_judged_alike_when_lowered().objections_by_member(),
            )
        })
    });
    let wrong: Vec<_> =
        each.filter(|(member, objections)| !objections.keys().eq([member])).collect();
    assert!(wrong.is_empty(), "these forgeries met other objections, or none: {wrong:#?}");
}
