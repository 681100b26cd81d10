//! The forgery of format 1: `begin mul end` on 3 and 5 gives 8.
//!
//! The tables are those of `begin add end`, so the bus is off by some element of the extension.
//! Each of 128 more tables adds nothing, or a power of two times one of two directions. Once the
//! challenges show the gap, its binary digits say which tables take their second trace.

use septet_air::table::denominator;

use super::*;

/// The attempt, and the trace that each table takes to balance the bus.
fn forge(protocol: Cheap) -> (Attempt, Vec<usize>) {
    let mut attempt = Attempt::honest(protocol, "begin add end");
    attempt.statement.program_hash = septet::assemble("begin mul end").unwrap().hash();
    assert_eq!(attempt.statement.outputs.values()[0], 8);
    let mut choices = vec![0; attempt.tables.len()];
    for (direction, bit) in (0..2).flat_map(|direction| (0..64).map(move |bit| (direction, bit))) {
        let mut traces = [idle_range_checker(), idle_range_checker()];
        traces[1][2 * direction + 1][0] = Felt::new(1 << bit);
        attempt.tables.push(Committed::near(protocol, Component::Range, traces));
    }

    let challenges = attempt.challenges();
    let (honest, spare) = attempt.tables.split_at(choices.len());
    let mut gap = honest.iter().fold(E::ZERO, |gap, table| gap - table.total(0, &challenges));
    for message in attempt.statement.messages(&attempt.disclosure).unwrap() {
        let fields = message.fields.iter().map(|&field| E::from(field));
        gap -=
            E::from(message.multiplicity) / denominator(challenges.bus::<E>(), message.tag, fields);
    }
    let [u, v] = [0, 64].map(|first| spare[first].total(1, &challenges));
    let area =
        |a: E, b: E| a.base_element(0) * b.base_element(1) - a.base_element(1) * b.base_element(0);
    for amount in [area(gap, v) / area(u, v), area(u, gap) / area(u, v)] {
        choices.extend((0..64).map(|bit| (amount.as_int() >> bit & 1) as usize));
    }
    (attempt, choices)
}

#[test]
fn without_the_pin_a_false_statement_verifies() {
    let (attempt, choices) = forge(Cheap { is_pinned: false });
    assert_eq!(attempt.verdict(attempt.prove(|index| choices[index])), Ok(()));
}

#[test]
fn with_the_pin_no_table_can_take_its_other_trace() {
    let (mut attempt, choices) = forge(PINNED);
    let first_turncoat = choices.iter().position(|&choice| choice == 1).unwrap();
    let forged = attempt.prove(|index| choices[index]);
    assert_eq!(attempt.verdict(forged), broken_table(first_turncoat));

    // Only the pin objects: the same words pass once their headers pin the traces that they take.
    // But then the challenges are others, and those traces no longer balance the bus.
    let tables = attempt.tables.into_iter().zip(&choices);
    attempt.tables = tables.map(|(table, &choice)| table.pinned_to(choice)).collect();
    assert_eq!(
        attempt.verdict(attempt.prove(|index| choices[index])),
        Err(VerifyError::Unbalanced)
    );
}
