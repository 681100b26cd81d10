//! Changes every cell in turn. Each change is refused, or its cell is declared free.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::components::{
    Component,
    keccak::rounds::{QUARTERS, ROWS_PER_CALL},
    sha512,
};
use septet_core::{
    Opcode,
    Opcode::*,
    accelerator::{AlgebraFunction as Function, ModularFunction},
};

use septet_kit::{
    Lie, Run, circuit,
    corpus::{Specimen, specimens},
    family, free_columns,
};

/// The rows of a component that are swept, from each end of its trace.
const ROWS_FROM_EACH_END: usize = 4;

/// The rows between those ends at which the rules change.
fn turning_points(component: Component) -> &'static [usize] {
    match component {
        Component::Sha256Rounds => &[8, 9, 13, 14, 15, 16, 17],
        Component::Sha512Rounds => &[63, 64, 78, 79, 80],
        Component::KeccakRounds => &[4, 7, 92, 95],
        _ => &[],
    }
}

/// Cells that a prover may choose: the start of their columns' names, where, and why.
struct Free {
    columns: &'static [&'static str],
    on: fn(&Run, usize) -> bool,
    reason: &'static str,
}

const FREE: &[Free] = &[
    Free {
        columns: &["code.opcode", "code.first", "code.second", "code.input", "code.output"],
        on: |run, row| run.get("code.kind.opaque", row) == 1,
        reason: "an opaque row offers only its digest, which its parent's row pins",
    },
    Free {
        columns: &["code.entries", "code.slot_uses", "code.hash_uses"],
        on: |_, _| true,
        reason: "where a row does not offer a fact, its count of uses is multiplied by zero",
    },
    Free {
        columns: &["merkle.request", "merkle.is_deepest"],
        on: |run, row| run.get("merkle.continues", row) == 1,
        reason: "above the leaf, only the nodes, depth, index and root of the request are read",
    },
    Free {
        columns: &["merkle.new_discarded"],
        on: |run, row| run.get("merkle.is_update", row) == 0,
        reason: "a verification hashes no new node",
    },
    Free {
        columns: &["u256.modulus_inverse", "u256.remainder_inverse", "u256.shift.excess_inverse"],
        on: |_, _| true,
        reason: "the inverse of a sum of limbs is multiplied by that sum, which may be zero",
    },
    Free {
        columns: &["keccak_rounds.parit", "keccak_rounds.tops.parities", "keccak_rounds.spilled"],
        on: |_, row| (ROWS_PER_CALL - QUARTERS..ROWS_PER_CALL).contains(&row),
        reason: "the last step has no θ, and passes nothing on",
    },
    Free {
        columns: &["sha512_rounds."],
        on: |_, row| row >= sha512::rounds::ROUNDS,
        reason: "the rows that fill up the period of a block say nothing",
    },
    Free {
        columns: &["sha512_rounds.carries[2]"],
        on: |_, row| row == sha512::rounds::ROUNDS - 1,
        reason: "the last round passes no schedule on",
    },
    Free {
        columns: &["spread.nodes"],
        on: |run, row| run.get("spread.nodes[8].has_parent", row) == 0,
        reason: "roots fill up the last row, and may share their uses",
    },
    Free {
        columns: &["modular.b["],
        on: |run, row| {
            let mut functions = ModularFunction::ALL.into_iter().enumerate();
            let is_flagged = |index| run.get(&format!("modular.is_function[{index}]"), row) == 1;
            functions.any(|(index, function)| is_flagged(index) && !function.is_binary())
        },
        reason: "a function with one operand neither reads nor uses a second",
    },
    Free {
        columns: &["algebra_call_bits256.operands.hints", "algebra_call_bits384.operands.hints"],
        on: |run, row| {
            calls(run, row, &[Function::Add, Function::Sub, Function::Mul, Function::Reduce])
        },
        reason: "these functions need no hints",
    },
    Free {
        columns: &["algebra_call_bits256.operands.b["],
        on: |run, row| calls(run, row, &[Function::Reduce]),
        reason: "a reduction neither reads nor uses a second operand",
    },
    Free {
        columns: &["algebra_call_bits256.operands.b[1]"],
        on: |run, row| calls(run, row, &[Function::CurveDouble]),
        reason: "a curve's coefficient is a single number",
    },
    Free {
        columns: &["algebra_equation_bits256.terms"],
        on: |run, row| run.get("algebra_equation_bits256.has_terms", row) == 0,
        reason: "absent terms are multiplied by zero",
    },
    Free {
        columns: &["range.stops"],
        on: |_, _| true,
        reason: "the walk may pass any value that nobody uses, and share uses between equal stops",
    },
];

/// Whether a row of the run's calls of algebra has one of these functions.
fn calls(run: &Run, row: usize, functions: &[Function]) -> bool {
    let is_a_call = |name: &&str| name.starts_with("algebra_call");
    let name = run.traces.iter().map(|trace| trace.component.name()).find(is_a_call).unwrap();
    functions.iter().any(|&each| run.get(&format!("{name}.flags[{}]", each as usize), row) == 1)
}

/// The scratch registers that an operation uses. The others are free, but for a range check.
fn scratch_in_use(opcode: Opcode) -> &'static [usize] {
    match opcode {
        Eq | Eqz | ExpAcc | Push => &[0],
        _ if opcode.is_delegated() => &[0],
        MLoad | MLoadW | MStore | MStoreW => &[0, 1, 2, 3],
        U32Div => &[0, 1, 2, 3, 4],
        // Any bound above the top cell will do, and here its upper half decides.
        U32Add | U32Mul | U32Split | U32Add3 | U32Madd => &[0, 1, 3, 4],
        U32Sub | U32Assert2 => &[0, 1],
        Caller => &[4],
        Span | Respan | End => &[0, 1],
        Join | Split | Loop | Call | SysCall => &[0, 1, 2],
        Dyn => &[0, 1, 2, 3, 4],
        Repeat => &[2],
        _ => &[],
    }
}

#[test]
fn every_cell_of_every_operation_matters_but_unused_scratch() {
    for Specimen { name, opcode, case, clk } in specimens() {
        let run = case.run();
        run.assert_accepted();
        let free = free_columns(&run, Component::Cpu, clk as usize);
        let unused = (0..5).filter(|register| !scratch_in_use(opcode).contains(register));
        let declared: Vec<String> =
            unused.map(|register| format!("cpu.scratch[{register}]")).collect();
        assert_eq!(free, declared, "{name}");
    }
}

#[test]
fn no_operation_can_leave_another_cell_but_advice() {
    for Specimen { name, opcode, case, clk } in specimens() {
        let honest = case.run().cycles()[clk as usize + 1].state.stack;
        let advice_cells = match opcode {
            AdvPop => 1,
            AdvPopW => 4,
            Pipe => 8,
            _ => 0,
        };
        for (cell, value) in honest.into_iter().enumerate() {
            let lie = Lie { leaves: vec![(cell, value ^ 1)], ..Lie::default() };
            let mut run = case.lie_at(clk, &lie).unwrap_or_else(|error| panic!("{name}: {error}"));
            let is_refused = !run.follow().objections().is_empty();
            assert_eq!(is_refused, cell >= advice_cells, "cell {cell} of {name}");
        }
    }
}

#[test]
fn every_cell_of_every_other_component_matters_or_is_declared_free() {
    let mut swept = BTreeSet::from([Component::Cpu]);
    let mut shapes = BTreeSet::new();
    let mut undeclared: BTreeMap<String, String> = BTreeMap::new();
    let mut needed = BTreeSet::new();
    for Specimen { name, case, .. } in specimens() {
        let run = case.run();
        for trace in run.traces.iter().filter(|trace| trace.component != Component::Cpu) {
            swept.insert(trace.component);
            let (component, rows) = (trace.component, trace.height() - 1);
            let near_an_end = |&row: &usize| row.min(rows - 1 - row) < ROWS_FROM_EACH_END;
            let period = circuit(component).periodic.iter().map(Vec::len).max().unwrap_or(1);
            let turns = turning_points(component).iter().copied();
            for row in (0..rows).filter(near_an_end).chain(turns) {
                // Rows in one phase, with zeros and ones in the same columns, branch alike.
                let shape: Vec<u64> =
                    trace.columns.iter().map(|column| column[row].min(2)).collect();
                if !shapes.insert((component, row % period, shape)) {
                    continue;
                }
                for column in free_columns(&run, component, row) {
                    let declared = |free: &&Free| {
                        free.columns.iter().any(|start| column.starts_with(start))
                            && (free.on)(&run, row)
                    };
                    match FREE.iter().find(declared) {
                        Some(free) => _ = needed.insert(free.reason),
                        None => {
                            _ = undeclared.insert(
                                format!("{} in {name}", family(column)),
                                format!("{column}, row {row}"),
                            )
                        }
                    }
                }
            }
        }
    }
    assert!(undeclared.is_empty(), "these cells can change unnoticed: {undeclared:#?}");
    // `guests::sweep` takes these.
    swept.extend(septet_kit::guest::components());
    assert!(swept.iter().eq(Component::ALL), "the corpus misses a component");
    assert_eq!(needed, FREE.iter().map(|free| free.reason).collect());
}
