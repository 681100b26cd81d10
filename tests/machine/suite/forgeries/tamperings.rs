//! The forgeries that the kit finds, for each member of a family that has none by hand. In the
//! components of guests and of algebra, also for each single constraint and each range check.
//!
//! They are kept in `tamperings.txt`, so a forgery outlives the constraint that refuses it.
//! `SEPTET_BLESS=1` adds those that are missing and replaces those that have gone stale. It never
//! drops or replaces one that is accepted. A line may also be written by hand.

use std::{
    collections::{BTreeMap, BTreeSet},
    env, fs,
};

use septet_air::components::Component;
use septet_kit::{
    Run,
    corpus::{plain_specimens, specimens},
    guest,
    tamper::{Tampering, is_searched, search},
};

use super::coverage::members_left_to_search;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/suite/forgeries/tamperings.txt");

type Tamperings = BTreeMap<String, Tampering>;

fn read() -> Tamperings {
    let entry = |line: &str| {
        let (member, tampering) = line.split_once(" | ").unwrap();
        (member.to_owned(), tampering.parse().unwrap())
    };
    fs::read_to_string(PATH).unwrap().lines().map(entry).collect()
}

fn objectors(
    tampering: &Tampering,
    runs: &BTreeMap<String, Run>,
) -> Result<BTreeSet<String>, String> {
    tampering.objectors(runs.get(&tampering.specimen).ok_or("no such specimen")?)
}

fn bless(tamperings: &mut Tamperings, members: &BTreeSet<&str>, runs: &BTreeMap<String, Run>) {
    tamperings.retain(|member, tampering| match objectors(tampering, runs) {
        Ok(objectors) => objectors.iter().all(|each| each == member),
        // Without its member it cannot be found again, so it stays to fail the test.
        Err(_) => !members.contains(member.as_str()),
    });
    let missing = members.iter().copied().filter(|&each| !tamperings.contains_key(each)).collect();
    tamperings.extend(Component::ALL.iter().flat_map(|&each| search(each, &missing, runs)));
    let lines = tamperings.iter().map(|(member, tampering)| format!("{member} | {tampering}\n"));
    fs::write(PATH, lines.collect::<String>()).unwrap();
}

#[test]
fn every_other_member_alone_refuses_a_tampered_row() {
    let specimens = specimens().into_iter().chain(plain_specimens());
    let guests = guest::corpus::specimens().into_iter().map(|specimen| {
        let mut run = specimen.case().run();
        run.traces.retain(|trace| guest::is_for_guests(trace.component));
        (specimen.name, run)
    });
    let mut runs: BTreeMap<String, Run> =
        specimens.map(|each| (each.name, each.case.run())).chain(guests).collect();
    // So that an idle row can be tampered with.
    let traces = runs.values_mut().flat_map(|run| &mut run.traces);
    traces
        .filter(|trace| is_searched(trace.component))
        .for_each(|each| each.pad(each.height() + 1));
    let (mut tamperings, members) = (read(), members_left_to_search());
    if env::var_os("SEPTET_BLESS").is_some_and(|value| value == "1") {
        bless(&mut tamperings, &members, &runs);
    }

    let faults = tamperings.iter().filter_map(|(member, tampering)| {
        let fault = match objectors(tampering, &runs) {
            Ok(objectors) if objectors.iter().eq([member]) => return None,
            Ok(objectors) if objectors.is_empty() => "THE FORGERY IS ACCEPTED".into(),
            Ok(objectors) => format!("refused by {objectors:?}"),
            Err(reason) => reason,
        };
        Some(format!("{member}: {fault}: {tampering}"))
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "these members do not alone refuse their forgery: {faults:#?}");

    let missing: Vec<_> = members.iter().filter(|&&each| !tamperings.contains_key(each)).collect();
    assert!(
        missing.is_empty(),
        "these members have no forgery. Search with SEPTET_BLESS=1. If that finds none, add a \
         plain specimen, a forgery by hand or the reason why there is none: {missing:#?}"
    );
}
