//! Helper columns change nothing but the degree. Each forgery is also tried on them.

use std::collections::BTreeSet;

use septet_air::{
    Component,
    circuit::{Circuit, DEGREES, Expr, check::Ledger},
};
use septet_kit::{corpus::specimens, guest::corpus::everything, lowered, plus};

#[test]
fn no_constraint_and_no_bus_column_exceeds_the_degree_of_its_table() {
    for &component in Component::ALL {
        for (table, limit) in lowered(component).iter().zip(DEGREES) {
            let circuit = &table.circuit;
            let main = circuit.constraints.iter().map(|rule| circuit.graph.degree(rule.node));
            let aux = (0..table.aux_width()).map(|column| table.aux_degree(column));
            assert!(main.chain(aux).all(|degree| degree <= limit), "{component:?} at {limit}");
        }
    }
}

#[test]
fn honest_runs_hold_at_every_degree() {
    for specimen in specimens() {
        specimen.case.run().assert_judged_alike_when_lowered().assert_accepted();
    }
    everything().run().assert_judged_alike_when_lowered().assert_accepted();
}

/// A cheat fills the later helpers to fit the false one, so no other helper's rule objects.
#[test]
fn a_false_helper_is_refused_by_its_own_rule() {
    let mut seen = BTreeSet::new();
    let traces = specimens().into_iter().flat_map(|specimen| specimen.case.run().traces);
    let traces = traces.chain(everything().run().traces);
    for trace in traces.filter(|trace| seen.insert(trace.component)) {
        let rows: Vec<_> = trace.columns.iter().map(|column| column[..2].to_vec()).collect();
        for circuit in lowered(trace.component).iter().map(|table| &table.circuit) {
            let ties = &circuit.constraints[circuit.constraints.len() - circuit.helpers.len()..];
            for (index, tie) in ties.iter().enumerate() {
                let mut columns = circuit.with_helpers(rows.clone());
                for (later, helper) in circuit.helpers[index..].iter().enumerate() {
                    let value = circuit.evaluate_row(&columns, 0)[helper.value].as_int();
                    columns[helper.column][0] = plus(value, (later == 0).into());
                }
                let broken = circuit.check_row(&columns, 0, &mut Ledger::default());
                let is_broken = |name: &&String| broken.iter().any(|each| each.rule == **name);
                assert!(ties.iter().map(|tie| &tie.name).filter(is_broken).eq([&tie.name]));
            }
        }
    }
    assert!(seen.iter().eq(Component::ALL));
}

#[test]
fn without_its_rule_a_helper_would_let_a_false_row_pass() {
    let written = Circuit::record(|air| {
        let [base, power] = air.columns::<[Expr; 2]>().now;
        air.equal("is_the_fifth_power", power, base * base * base * base * base);
    });
    let mut circuit = Circuit::default();
    circuit.append(&written, "power", 3);
    let objectors = |power: u64, cube: u64| {
        let columns = [2, power, cube].map(|cell| vec![cell; 2]);
        Vec::from_iter(circuit.check(&columns, &mut Ledger::default()).into_iter().map(|v| v.rule))
    };
    assert_eq!(objectors(32, 8), [""; 0]);
    assert_eq!(objectors(36, 8), ["is_the_fifth_power"]);
    assert_eq!(objectors(36, 9), ["power/helper[0]"]);
}
