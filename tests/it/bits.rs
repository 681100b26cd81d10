//! The reported bits, beside those of `p3-security`, an independent calculation.
//!
//! It rates the weakest round of one table, and we add up all rounds of all tables. So our figure
//! is never above its, and for one table not far below.

use p3_security::{
    GrindingSites, InstanceShape, StarkAirParams,
    fri::FriRegime,
    stark::{conjectured_security_report, proven_security_report},
};
use septet_air::{
    Component, Preset, ProofOptions,
    proof::{BLOWUPS, Format2, Measure, Protocol, Security},
    table::Table,
};
use winterfell::{BatchingMethod::Linear, FieldExtension};

/// The security of as many tables of the core, if the preset allows their blowup.
fn ours(
    options: ProofOptions,
    height: usize,
    blowup: usize,
    tables: usize,
) -> Option<(Measure, Security)> {
    let format = Format2 { options, tables };
    let stark = format.parameters(height, blowup)?;
    let measure = Measure::of(&format.table(&[Component::Cpu], 9), height, stark);
    let security = format.security(&vec![measure.clone(); tables], 4);
    Some((measure, security))
}

/// The conjectured and the proven bits of one table.
fn theirs(measure: &Measure, collision_resistance: usize) -> (f64, f64) {
    let (context, stark) = (&measure.context, measure.context.options());
    let fri = FriRegime {
        log_blowup: stark.blowup_factor().ilog2() as usize,
        num_queries: stark.num_queries(),
        log_final_poly_len: 8,
        max_log_arity: 3,
        commit_pow_bits: 0,
        query_pow_bits: stark.grinding_factor() as usize,
    };
    let air = StarkAirParams {
        num_constraints: context.num_constraints(),
        max_constraint_degree: measure.degree,
        num_quotient_chunks: (measure.degree - 1).next_power_of_two(),
        max_combo: 2,
    };
    let shape = InstanceShape {
        log_trace_length: context.trace_info().length().ilog2() as usize,
        modulus_bits: 64 * stark.field_extension().degree() as usize,
        collision_resistance,
        // Independent weights batch any number of columns at the price of one line.
        num_batched_functions: 2,
    };
    let grinding = GrindingSites::default();
    (
        conjectured_security_report(&fri, &air, &shape, &[], &grinding).security_bits(),
        proven_security_report(&fri, &air, &shape, &[], &grinding).security_bits(),
    )
}

#[test]
fn no_figure_exceeds_the_independent_one_or_falls_far_below() {
    let mut compared = 0;
    // RPO's 128 bits leave the terms of `96bits` uncapped.
    for options in Preset::ALL.iter().map(|&preset| ProofOptions::new(preset).with_rpo()) {
        for (height, blowup) in
            [8, 14, 20].into_iter().flat_map(|log| BLOWUPS.map(|b| (1 << log, b)))
        {
            let Some((measure, security)) = ours(options, height, blowup, 1) else { continue };
            let (conjectured, proven) = theirs(&measure, 128);
            let case = format!("{options}, {height} rows, blowup {blowup}: {security:?}");
            assert!((proven - 5.0..=proven).contains(&security.proven.into()), "{case}, {proven}");
            // At high blowups the pin bears shorter lists than their conjecture allows.
            let slack = if blowup <= 8 { 6.0 } else { 18.0 };
            let expected = conjectured - slack..=conjectured;
            assert!(expected.contains(&security.conjectured.into()), "{case}, {conjectured}");
            compared += 1;
        }
    }
    assert!(compared > 60);
}

#[test]
fn every_preset_gives_its_bits_to_the_longest_run() {
    // Four tables of 2^20 rows for each segment of 2^32 cycles.
    for &preset in Preset::ALL {
        for (height, tables) in [(64, 1), (64, 23), (1 << 20, 3), (1 << 20, 1 << 14)] {
            let options = ProofOptions::new(preset);
            let options = if tables > 23 { options.with_wider_field() } else { options };
            let (_, security) = ours(options, height, 8, tables).unwrap();
            assert!(security.under(preset) >= preset.bits(), "{preset}, {tables}: {security:?}");
        }
    }
}

#[test]
fn more_tables_take_more_queries_and_wear_out_the_quadratic_field() {
    let rate = |tables| ours(ProofOptions::default(), 1 << 20, 8, tables).unwrap();
    let queries = |tables| rate(tables).0.context.options().num_queries();
    assert_eq!([1, 8, 1024].map(queries), [29, 30, 33]);
    assert!(rate(1024).1.conjectured < 96);
}

/// Where one term outweighs the rest, the figure is that term's, worked out by hand.
#[test]
fn each_term_can_be_the_one_that_counts() {
    let options = ProofOptions::default().with_rpo();
    let bits = |height: usize, queries, edit: fn(&mut Measure)| {
        let field = FieldExtension::Quadratic;
        let stark = winterfell::ProofOptions::new(queries, 8, 16, field, 8, 255, Linear, Linear);
        let table = Table::new(&[Component::Cpu], 9, options);
        let mut measure = Measure { messages: 0, ..Measure::of(&table, height, stark) };
        edit(&mut measure);
        Security::of(options, &[measure], 0).conjectured
    };
    // The queries: 16 + 10 * log2(1 / (1/8 + 1/55)) = 44.04.
    assert_eq!(bits(1 << 20, 10, |_| {}), 44);
    // The bus: 128 - log2(2 * 3 * 2^40) = 85.4.
    assert_eq!(bits(1 << 20, 200, |table| table.messages = 3 << 40), 85);
    // The low-degree test and the point: 128 - log2((80 + 18) * 2^20) = 101.4.
    assert_eq!(bits(1 << 20, 200, |_| {}), 101);
    // The point alone: 128 - log2(3 * 2^40) = 86.4.
    assert_eq!(bits(1 << 20, 200, |table| table.degree = 3 << 20), 86);
    // One sample of the pin is at 2^-83 with lists of 2^13, where the queries are at 2^-82.9.
    assert_eq!(bits(1 << 20, 29, |table| table.pin_samples = 1), 81);
}
