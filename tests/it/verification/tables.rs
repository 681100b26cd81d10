//! A prover that follows the protocol, but with tables that are no run of the statement.

use septet_air::{Component, Mismatch, statement::Disclosure};
use septet_core::{Felt, FieldElement, StackOutputs};
use septet_processor::{
    Limits,
    trace::{ComponentTrace, Recorder},
};

use super::*;

/// A run whose every trace is a table of its own.
#[derive(Clone)]
struct Tables {
    statement: Statement,
    disclosure: Disclosure,
    traces: Vec<ComponentTrace>,
}

impl Tables {
    fn of(program: &Program, segment_cycles: u64) -> Self {
        let mut recorder =
            Recorder::new(program, &inputs(), AdviceInputs::default(), Limits::default());
        let mut traces = Vec::new();
        while let Some(segment) = recorder.next_segment(segment_cycles, &mut ()).unwrap() {
            traces.extend(segment.traces());
        }
        let (statement, disclosure) = recorder.outcome();
        Self { statement, disclosure, traces }
    }

    /// Three segments of a short run.
    fn short() -> Self {
        Self::of(&Assembler::new().assemble("begin repeat.4 neg end end").unwrap(), 2)
    }

    fn positions(&self, component: Component) -> Vec<usize> {
        (0..self.traces.len()).filter(|&i| self.traces[i].component == component).collect()
    }

    fn prove(self) -> Sample {
        let tables = self.traces.into_iter().map(|trace| vec![trace]).collect();
        let mut prover = Prover::new(ProofOptions::default());
        let proof = prover.prove_tables(&self.statement, self.disclosure, tables).unwrap();
        Sample { statement: self.statement, proof }
    }

    fn refusal(self) -> VerifyError {
        self.prove().refusal(|_| {})
    }
}

fn broken_table(index: usize) -> VerifyError {
    VerifyError::Table { index, fault: TableFault::Constraints }
}

#[test]
fn each_component_can_be_a_table_of_its_own() {
    let Sample { statement, proof } = Tables::of(&program(), 1000).prove();
    assert!(proof.tables().len() > 5);
    verify(&statement, &proof).unwrap();
}

#[test]
fn valid_tables_of_another_statement_leave_the_bus_unbalanced() {
    let edits: [fn(&mut Tables); 4] = [
        |run| run.statement.program_hash = tiny_program().hash(),
        |run| run.statement.inputs = StackInputs::new([9].into_iter().chain(2..=18)).unwrap(),
        |run| {
            let mut cells = run.statement.outputs.cells().to_vec();
            cells[17] += Felt::ONE;
            run.statement.outputs = StackOutputs::from_cells(cells);
        },
        |run| run.disclosure.underflows += Felt::ONE,
    ];
    for edit in edits {
        let mut run = Tables::short();
        edit(&mut run);
        assert_eq!(run.refusal(), VerifyError::Unbalanced);
    }
}

#[test]
fn a_component_that_answers_cannot_be_left_out() {
    let mut run = Tables::short();
    run.traces.retain(|trace| trace.component != Component::Permutation);
    assert_eq!(run.refusal(), VerifyError::Unbalanced);
}

#[test]
fn the_core_cannot_be_left_out() {
    let mut run = Tables::short();
    run.traces.retain(|trace| trace.component != Component::Cpu);
    assert_eq!(run.refusal(), VerifyError::NoCore);
    assert_eq!(SAMPLE.refusal(|proof| proof.tables.clear()), VerifyError::NoCore);
}

#[test]
fn the_core_starts_from_the_inputs() {
    let mut run = Tables::short();
    run.statement.inputs = StackInputs::new((1..=17).chain([0])).unwrap();
    assert_eq!(run.refusal(), broken_table(0));
}

#[test]
fn segments_cannot_be_skipped_swapped_or_cut_off() {
    let run = Tables::short();
    let [first, second, third] = run.positions(Component::Cpu)[..] else { panic!("three cores") };

    let mut skipped = run.clone();
    skipped.traces.remove(second);
    assert_eq!(skipped.refusal(), broken_table(third - 1));

    let mut swapped = run.clone();
    swapped.traces.swap(first, second);
    assert_eq!(swapped.refusal(), broken_table(first));

    let mut cut = run;
    cut.traces.remove(third);
    assert_eq!(cut.refusal(), Mismatch::Unfinished.into());
}

#[test]
fn a_table_without_assertions_is_still_held_to_its_constraints() {
    let mut run = Tables::short();
    let index = run.positions(Component::Permutation)[0];
    let columns = &mut run.traces[index].columns;
    let middle = columns.len() / 2;
    columns[middle][0] ^= 1;
    assert_eq!(run.refusal(), broken_table(index));
}

#[test]
fn totals_cannot_be_moved_between_tables() {
    let refusal = Tables::short().prove().refusal(|proof| {
        proof.tables[0].total[0] += Felt::ONE;
        proof.tables[1].total[0] -= Felt::ONE;
    });
    assert_eq!(refusal, broken_table(0));
}

#[test]
fn every_table_depends_on_the_header_of_every_other() {
    let run = Tables::short();
    let code = run.positions(Component::Code)[0];
    let sample = run.prove();
    let edits: [fn(&mut septet_air::proof::Header); 6] = [
        |header| header.root[23] ^= 0x80,
        |header| header.height *= 2,
        |header| header.blowup *= 2,
        |header| header.pin[3] += Felt::ONE,
        |header| header.instances[0].carried[0] += Felt::ONE,
        |header| header.instances[0].component = Component::Range,
    ];
    for edit in edits {
        assert_eq!(sample.refusal(|proof| edit(&mut proof.tables[code].header)), broken_table(0));
    }
}
