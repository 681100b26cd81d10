//! A sample of forgeries goes through the real prover, whose auxiliary columns follow the lie.

use septet_air::{Proof, ProofOptions};
use septet_core::Opcode::*;
use septet_kit::{Run, puppet::CLOSE, span};
use septet_processor::trace::ComponentTrace;
use septet_prover::Prover;
use septet_verifier::{TableFault, VerifyError, verify};

/// What the verifier says to the proof of these traces.
pub fn verdict(run: &Run) -> Result<(), VerifyError> {
    // A component that comes again starts the next segment.
    let mut traces: Vec<Vec<ComponentTrace>> = vec![Vec::new()];
    for trace in &run.traces {
        if traces.last().unwrap().iter().any(|earlier| earlier.component == trace.component) {
            traces.push(Vec::new());
        }
        traces.last_mut().unwrap().push(trace.clone());
    }
    let disclosure = run.disclosure.clone();
    let mut prover = Prover::new(ProofOptions::default());
    let bytes = prover.prove_traces(&run.statement, disclosure, traces).unwrap().to_bytes();
    verify(&run.statement, &Proof::from_bytes(&bytes).unwrap()).map(drop)
}

#[track_caller]
fn assert_breaks_a_constraint(run: &mut Run, rule: &str) {
    run.follow().assert_refused_by(&[rule]);
    let error = verdict(run).unwrap_err();
    assert!(matches!(error, VerifyError::Table { fault: TableFault::Constraints, .. }), "{error}");
}

#[track_caller]
fn assert_unbalances_the_bus(run: &mut Run, messages: &str) {
    run.follow().assert_refused_by(&[messages]);
    assert!(matches!(verdict(run), Err(VerifyError::Unbalanced)));
}

#[test]
fn every_operation_is_proved_when_it_is_honest() {
    for specimen in septet_kit::corpus::specimens() {
        verdict(&specimen.case.run()).unwrap_or_else(|error| panic!("{}: {error}", specimen.name));
    }
}

#[test]
fn a_wrong_sum_is_refused() {
    assert_breaks_a_constraint(&mut span([Add]).on(&[2, 3]).lie(Add, &[(0, 6)]), "cpu/add/result");
}

#[test]
fn zero_split_as_the_modulus_is_refused() {
    let mut run = span([U32Split]).on(&[0]).lie(U32Split, &[(0, u32::MAX.into()), (1, 1)]);
    assert_breaks_a_constraint(&mut run, "cpu/u32/split_is_canonical");
}

#[test]
fn a_skipped_assertion_is_refused() {
    let mut run = span([Assert]).on(&[]).puppet().at(Span, |op| op.next.group = CLOSE).finish();
    assert_breaks_a_constraint(&mut run, "cpu/decoder/loads_first_group");
}

#[test]
fn a_load_of_what_was_never_stored_is_refused() {
    let mut run = span([MLoad]).on(&[9]).lie(MLoad, &[(0, 7)]);
    run.set("cpu.scratch[0]", 1, 7);
    assert_breaks_a_constraint(&mut run, "memory/unwritten_element_is_kept");
}

#[test]
fn a_wrong_permutation_is_refused() {
    assert_unbalances_the_bus(&mut span([HPerm]).on(&[]).lie(HPerm, &[(15, 1)]), "bus/Delegation");
}

#[test]
fn a_cell_that_never_was_in_the_overflow_is_refused() {
    assert_unbalances_the_bus(&mut span([Drop]).on(&[]).lie(Drop, &[(15, 1)]), "bus/Overflow");
}

#[test]
fn a_wide_value_that_passes_for_32_bits_is_refused() {
    let case = span([U32Assert2]).on(&[1 << 32]);
    let mut run = case.pretend(U32Assert2, &[(0, 0)], &[(0, 1 << 32)]);
    assert_unbalances_the_bus(&mut run, "bus/Range16");
}
