//! A proof shows its own statement and no other.

use septet_air::Mismatch;
use septet_core::{Digest, Felt, FieldElement, Kernel, STACK_WINDOW, StackOutputs};

use super::*;

const OTHER_TRANSCRIPT: VerifyError =
    VerifyError::Table { index: 0, fault: TableFault::Constraints };

/// Why the proof is refused once it claims, and is asked to show, another statement.
fn refusal(edit: impl FnOnce(&mut Statement)) -> VerifyError {
    let mut statement = SAMPLE.statement.clone();
    edit(&mut statement);
    let proof = Proof { statement: Some(statement.clone()), ..SAMPLE.proof.clone() };
    verify(&statement, &proof).unwrap_err()
}

#[test]
fn a_proof_cannot_claim_one_statement_and_show_another() {
    assert_eq!(SAMPLE.proof.statement(), Some(&SAMPLE.statement));
    type Edit = fn(&mut Statement);
    let edits: [(Edit, Mismatch); 4] = [
        (|s| s.program_hash = Digest::ZERO, Mismatch::Program),
        (|s| s.kernel = Kernel::default(), Mismatch::Kernel),
        (|s| s.inputs = StackInputs::default(), Mismatch::Inputs),
        (|s| s.outputs = StackOutputs::from_cells(Vec::new()), Mismatch::Outputs),
    ];
    for (edit, mismatch) in edits {
        assert_eq!(
            SAMPLE.refusal(|proof| edit(proof.statement.as_mut().unwrap())),
            mismatch.into()
        );
    }
}

#[test]
fn a_proof_cannot_pass_for_one_of_format_1() {
    assert!(matches!(SAMPLE.refusal(|proof| proof.statement = None), VerifyError::Table { .. }));
}

fn bumped(cells: &[Felt], position: usize) -> Vec<Felt> {
    let mut cells = cells.to_vec();
    cells[position] += Felt::ONE;
    cells
}

#[test]
fn another_program_is_refused() {
    assert_eq!(refusal(|s| s.program_hash = tiny_program().hash()), OTHER_TRANSCRIPT);
}

#[test]
fn another_kernel_is_refused() {
    let procedures = SAMPLE.statement.kernel.procedures();
    for kept in procedures {
        let swapped = Kernel::new([*kept, Digest::ZERO]).unwrap();
        assert_eq!(refusal(|s| s.kernel = swapped), OTHER_TRANSCRIPT);
    }
    let larger = Kernel::new([procedures, &[Digest::ZERO]].concat()).unwrap();
    for kernel in [Kernel::default(), larger] {
        assert_eq!(refusal(|s| s.kernel = kernel), Mismatch::Kernel.into());
    }
}

#[test]
fn any_changed_input_is_refused() {
    let cells = SAMPLE.statement.inputs.cells();
    assert!(cells.len() > STACK_WINDOW);
    let resized = [cells[..cells.len() - 1].to_vec(), [cells, &[Felt::ZERO]].concat()];
    for cells in (0..cells.len()).map(|position| bumped(cells, position)).chain(resized) {
        assert_eq!(refusal(|s| s.inputs = StackInputs::from_cells(cells)), OTHER_TRANSCRIPT);
    }
}

#[test]
fn any_changed_output_is_refused() {
    let cells = SAMPLE.statement.outputs.cells();
    assert!(cells.len() > STACK_WINDOW);
    let refusal = |cells| refusal(|s| s.outputs = StackOutputs::from_cells(cells));
    for position in 0..cells.len() {
        let visible = position < STACK_WINDOW;
        let expected = if visible { Mismatch::Outputs.into() } else { OTHER_TRANSCRIPT };
        assert_eq!(refusal(bumped(cells, position)), expected);
    }
    for cells in [cells[..cells.len() - 1].to_vec(), [cells, &[Felt::ZERO]].concat()] {
        assert_eq!(refusal(cells), Mismatch::Outputs.into());
    }
}

#[test]
fn the_transcript_covers_the_disclosure() {
    let edits: [fn(&mut Proof); 3] = [
        |proof| proof.disclosure.overflow_ids[1] += Felt::ONE,
        |proof| proof.disclosure.underflows += Felt::ONE,
        |proof| proof.disclosure.kernel_uses[0] += Felt::ONE,
    ];
    for edit in edits {
        assert_eq!(SAMPLE.refusal(edit), OTHER_TRANSCRIPT);
    }
}
