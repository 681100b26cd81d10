//! Changes every cell in turn. Each change is refused, or its cell is declared free.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::Component;
use septet_kit::{
    Run, circuit, family, free_columns_of_a_guest,
    guest::{self, GuestCase, corpus::specimens},
};
use septet_processor::trace::Capacity;

/// The cell of the swept row in a column, which is named without its component.
type Cells<'a> = &'a dyn Fn(&str) -> u64;

/// Cells that a prover may choose: the start of their columns' names, where, and why.
type Free = (&'static [&'static str], fn(Cells) -> bool, &'static str);

const FREE: &[Free] = &[
    (
        &["rv_cpu.hint"],
        |cell| {
            let difference = cell("sum.lower") + cell("sum.upper");
            cell("instruction.kind.jump") + cell("instruction.kind.equal") * difference == 0
        },
        "only a jump reads the hint, and a comparison that finds a difference",
    ),
    (&["rv_logic.difference"], |cell| cell("flags[3]") == 0, "only `slt` subtracts"),
    (&["rv_shift.sign"], |cell| cell("flags[2]") == 0, "only `sra` reads the sign"),
    (
        &["rv_divide.inverse", "rv_divide.quotient"],
        |cell| cell("is_by_zero") == 1,
        "both are multiplied by a divisor of zero",
    ),
    (
        &["rv_xorin.input", "rv_xorin.old", "rv_xorin.new"],
        |cell| cell("continues") == 0,
        "the row that ends the task has no word",
    ),
    (
        &["rv_page.hashes[0]", "rv_page.hashes[1]", "rv_page.hashes[2]"],
        |cell| cell("is_hashed") == 0,
        "an empty page is not hashed",
    ),
    (
        &["rv_algebra_bits256.operands.inverse", "rv_algebra_bits384.operands.inverse"],
        |cell| cell("operands.verdict") == 1,
        "it is multiplied by a result of zero",
    ),
    (
        &[
            "rv_algebra_bits256.loaded",
            "rv_algebra_bits256.operands",
            "rv_algebra_bits384.loaded",
            "rv_algebra_bits384.operands",
        ],
        |cell| [5, 10, 13, 14].iter().any(|flag| cell(&format!("flags[{flag}]")) == 1),
        "a `setup` computes nothing. `a_setup_binds_every_word` has the cells that it reads",
    ),
];

/// Sweeps the active rows of each new shape, and expects every component and every declared reason.
fn assert_only_declared_cells_are_free(runs: impl Iterator<Item = (String, Run)>) {
    let (mut shapes, mut undeclared, mut needed) =
        (BTreeSet::new(), BTreeMap::new(), BTreeSet::new());
    for (name, run) in runs {
        run.assert_accepted();
        let traces = run.traces.iter().enumerate();
        for (index, trace) in traces.filter(|(_, trace)| guest::is_for_guests(trace.component)) {
            let component = trace.component;
            for row in 0..trace.height() - 1 {
                // Rows with zeros and ones in the same columns branch alike.
                let shape = Vec::from_iter(trace.columns.iter().map(|column| column[row].min(2)));
                if !shapes.insert((component, row == 0, shape)) {
                    continue;
                }
                let cell = |column: &str| {
                    let name = format!("{}.{column}", component.name());
                    let at = circuit(component).columns.iter().position(|each| *each == name);
                    trace.columns[at.unwrap()][row]
                };
                for column in free_columns_of_a_guest(&run, index, row) {
                    let declared = FREE.iter().find(|(columns, applies, _)| {
                        columns.iter().any(|start| column.starts_with(start)) && applies(&cell)
                    });
                    match declared {
                        Some(free) => _ = needed.insert(free.2),
                        None => _ = undeclared.insert(family(column), format!("{name}, row {row}")),
                    }
                }
            }
        }
    }
    assert!(undeclared.is_empty(), "these cells can change unnoticed: {undeclared:#?}");
    let swept = BTreeSet::from_iter(shapes.into_iter().map(|shape| shape.0));
    assert_eq!(swept, guest::components().collect(), "the corpus misses a component");
    assert_eq!(needed, FREE.iter().map(|free| free.2).collect());
}

#[test]
fn every_cell_of_a_guest_matters_or_is_declared_free() {
    let runs = specimens().into_iter().map(|each| (each.name.clone(), each.case().run()));
    assert_only_declared_cells_are_free(runs);
}

#[test]
fn every_cell_of_a_guest_matters_between_two_cuts() {
    // In the smallest segments each cycle is alone, and so is each page and each node.
    let runs = specimens()
        .into_iter()
        .map(|each| (each.name.clone(), each.case().record(1, Capacity::of(1).unwrap()).run()));
    assert_only_declared_cells_are_free(runs);
}

#[test]
fn the_idle_row_before_a_cut_holds_the_clock_and_the_pc() {
    let run = GuestCase::new("add; add").record(1, Capacity::FULL).run();
    let cores = run.traces.iter().enumerate().filter(|(_, t)| t.component == Component::RvCpu);
    for (index, trace) in cores {
        let free = free_columns_of_a_guest(&run, index, trace.height() - 1);
        let columns = circuit(Component::RvCpu).columns.iter();
        let bound = columns.filter(|column| !free.contains(&column.as_str()));
        assert_eq!(Vec::from_iter(bound), ["rv_cpu.clk", "rv_cpu.instruction.pc"]);
    }
}
