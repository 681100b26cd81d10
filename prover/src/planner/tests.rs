//! Plans for runs of some typical shapes.

use Component::{Code, Cpu, Memory, Permutation, Range};

use super::*;

/// The height and blowup of each table of a run with this many cycles and a little code.
fn forms(optimize: Optimize, cycles: usize, more: &[(Component, usize)]) -> Vec<(usize, usize)> {
    let rows = [&[(Cpu, cycles + 1), (Code, 20), (Permutation, 20)], more].concat();
    let tables = Planner::new(ProofOptions::default(), optimize, Capacity::FULL).arrange(&rows);
    tables.into_iter().map(|(_, form)| (form.height, form.blowup)).collect()
}

#[test]
fn a_small_run_is_one_table_in_the_smallest_form() {
    assert_eq!(forms(Optimize::Speed, 200, &[(Memory, 100), (Range, 50)]), [(256, 8)]);
}

#[test]
fn a_tall_table_takes_a_low_blowup_and_short_traces_stay_out_of_it() {
    assert_eq!(forms(Optimize::Speed, 1_000_000, &[]), [(1 << 20, 2), (64, 8)]);
}

#[test]
fn a_run_just_over_a_power_of_two_is_not_padded_to_the_next() {
    assert_eq!(forms(Optimize::Speed, (1 << 19) + 1, &[]), [(1 << 19, 2), (64, 8)]);
}

#[test]
fn no_length_pays_for_a_third_more_rows_than_it_has() {
    for cycles in (1 << 17..1 << 20).step_by(19_001) {
        let rows: usize = forms(Optimize::Speed, cycles, &[]).iter().map(|form| form.0).sum();
        assert!(3 * rows < 4 * cycles, "{cycles} cycles take {rows} rows");
    }
}

#[test]
fn a_small_proof_has_few_tables_and_a_high_blowup() {
    assert_eq!(forms(Optimize::Size, 700_000, &[]), [(1 << 20, 8), (64, 8)]);
}

#[test]
fn every_component_is_provable_alone_under_every_preset() {
    for options in ProofOptions::all() {
        let mut planner = Planner::new(options, Optimize::Speed, Capacity::FULL);
        for (&component, rows) in
            Component::ALL.iter().flat_map(|each| [(each, 2), (each, 1 << 20)])
        {
            let [(_, form)] = planner.arrange(&[(component, rows)])[..] else { panic!() };
            assert!(planner.layout(&[component], form.degree).is_provable(), "{component:?}");
        }
    }
}
