//! For each part of the pin, a second trace that only this part keeps out.
//!
//! Such a table passes its own checks if that part is missing. The verdict is then `Unbalanced` or
//! `Ok`, and not the broken table that these tests require.

use septet_air::table::pin;

use super::*;

/// The columns that count the uses of a row's first two values.
const USES: [usize; 2] = [1, 3];

/// A true run, and then a word between an idle range checker and one with these cells set.
fn with_spare(cells: impl IntoIterator<Item = (usize, usize, Felt)>) -> (Attempt, usize) {
    let mut traces = [idle_range_checker(), idle_range_checker()];
    cells.into_iter().for_each(|(column, row, value)| traces[1][column][row] = value);
    let mut attempt = Attempt::honest(PINNED, "begin add end");
    attempt.tables.push(Committed::near(PINNED, Component::Range, traces));
    let spare = attempt.tables.len() - 1;
    (attempt, spare)
}

/// The spare table passes with its first trace, and fails with the second, whose pin `edit` has had.
#[track_caller]
fn assert_kept_out(
    cells: impl IntoIterator<Item = (usize, usize, Felt)>,
    edit: impl FnOnce(&Committed, &mut [Vec<E>]),
) {
    let (attempt, spare) = with_spare(cells);
    let (mut proofs, table) = (attempt.prove(|_| 0), &attempt.tables[spare]);
    assert_eq!(attempt.verdict(proofs.clone()), Ok(()));
    proofs[spare] = table.prove(1, &attempt.challenges(), spare, |pins| edit(table, pins));
    assert_eq!(attempt.verdict(proofs), broken_table(spare));
}

/// How far the column of a sample ends from what the header states.
fn miss(table: &Committed, sample: usize, column: &[E]) -> E {
    E::slice_from_base_elements(&table.header.pin)[sample] - column[63]
}

const ONE_USE: [(usize, usize, Felt); 1] = [(USES[0], 9, Felt::ONE)];

#[test]
fn zeta_tells_rows_apart() {
    assert_kept_out([(USES[0], 9, Felt::ONE), (USES[0], 20, -Felt::ONE)], |_, _| {});
}

#[test]
fn the_weights_tell_columns_apart() {
    assert_kept_out([(USES[0], 9, Felt::ONE), (USES[1], 9, -Felt::ONE)], |_, _| {});
}

#[test]
fn gamma_brings_in_the_first_row() {
    assert_kept_out([(USES[0], 0, Felt::ONE)], |_, _| {});
}

#[test]
fn gamma_prime_brings_in_the_last_row() {
    assert_kept_out([(USES[0], 63, Felt::ONE)], |_, _| {});
}

#[test]
fn gamma_prime_is_not_gamma() {
    // Each row and the next would cancel.
    assert_kept_out((0..64).map(|row| (USES[0], row, (-Felt::ONE).exp(row as u64))), |_, _| {});
}

#[test]
fn the_column_ends_in_the_stated_value() {
    assert_kept_out(ONE_USE, |_, _| {});
}

#[test]
fn the_column_starts_at_zero() {
    assert_kept_out(ONE_USE, |table, pins| {
        let challenges = table.pin_challenges();
        let samples = pin::samples(&challenges, Component::Range.width());
        for (index, (sample, column)) in samples.zip(pins).enumerate() {
            // Adding a geometric series keeps every step.
            let mut term = miss(table, index, column);
            for cell in column.iter_mut().rev() {
                (*cell, term) = (*cell + term, term / sample.zeta);
            }
        }
    });
}

#[test]
fn the_column_accumulates() {
    assert_kept_out(ONE_USE, |table, pins| {
        for (sample, column) in pins.iter_mut().enumerate() {
            column[63] = column[63] + miss(table, sample, column);
        }
    });
}

#[test]
fn each_sample_is_checked() {
    let (honest, spare) = with_spare(ONE_USE);
    for coordinate in [0, 2] {
        let mut attempt = honest.clone();
        attempt.tables[spare].header.pin[coordinate] += Felt::ONE;
        assert_eq!(attempt.verdict(attempt.prove(|_| 0)), broken_table(spare));
    }
}

#[test]
fn the_value_cannot_be_stated_after_the_bus_challenges() {
    let (attempt, spare) = with_spare(ONE_USE);
    let mut proofs = attempt.prove(|_| 0);
    let late = attempt.tables[spare].clone().pinned_to(1);
    proofs[spare] = late.prove(1, &attempt.challenges(), spare, |_| {});
    assert_eq!(attempt.verdict(proofs), broken_table(0));
}

#[test]
fn the_challenges_are_all_distinct_and_follow_the_root() {
    let mut challenges = Vec::new();
    for row in [1, 2] {
        let (attempt, spare) = with_spare([(USES[0], row, Felt::ONE)]);
        let drawn = attempt.tables[spare].pin_challenges();
        challenges.extend(drawn.iter().map(|challenge| challenge.base_element(0).as_int()));
    }
    let distinct = std::collections::BTreeSet::from_iter(&challenges);
    assert_eq!(distinct.len(), 2 * 2 * (1 + 2 * Component::Range.width()));
}
