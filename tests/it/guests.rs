//! Real proofs of RISC-V guests.

use std::{collections::BTreeSet, sync::LazyLock};

use septet::{
    DemandError, Demands, Proof, ProofOptions, Proved, StackInputs, Statement, VerifyError,
    prove_segment, verify,
};
use septet_air::Component;
use septet_core::Opcode::Add;
use septet_kit::{
    guest::{self, GuestCase, Record, corpus::everything},
    span,
};
use septet_processor::trace::Capacity;
use septet_prover::{GuestCore, Prover};
use septet_verifier::TableFault;

use crate::forged::verdict;

fn prover() -> Prover<'static> {
    Prover::new(ProofOptions::default()).with_segment_cycles(200)
}

fn core(case: &GuestCase) -> GuestCore<'_> {
    GuestCore(case.recorder(), Box::new(|_| {}))
}

/// Every instruction, in several segments.
static SAMPLE: LazyLock<Proved> =
    LazyLock::new(|| prover().prove_guest(core(&everything())).unwrap());

fn small() -> GuestCase {
    GuestCase::new("addi x1 x0 5; addi x1 x1 1; addi x1 x1 1; reveal x0 x1")
}

#[test]
fn a_guest_that_uses_every_component_is_proved_in_segments_and_as_jobs() {
    let Proved { statement, proof, cycles, .. } = &*SAMPLE;
    let used = BTreeSet::from_iter(proof.tables().iter().flat_map(|table| table.components()));
    assert!(guest::components().all(|component| used.contains(&component)));
    let decoded = Proof::from_bytes(&proof.to_bytes()).unwrap();
    assert_eq!(verify(statement, &decoded).unwrap().cycles, *cycles);

    let plan = prover().plan_guest(core(&everything())).unwrap();
    assert!(plan.segments() > 2);
    let jobs = (0..plan.segments()).rev().map(|index| plan.job(index).unwrap());
    assert!(plan.join(jobs.map(|job| prove_segment(&job).unwrap())).unwrap() == *SAMPLE);
}

/// Other hashes, bytes and lengths.
fn false_statements(statement: &Statement) -> Vec<Statement> {
    let (hash, bytes) = (statement.program_hash, statement.revealed.clone().unwrap());
    let flipped = |at: usize| Vec::from_iter((0..32).map(|i| bytes[i] ^ u8::from(i == at)));
    let longer = [&bytes[..], &[0; 32]].concat();
    let outputs = [flipped(0), flipped(31), bytes[..28].to_vec(), bytes[..31].to_vec(), longer];
    let other_program = Statement::of_guest(GuestCase::new("").guest.hash(), bytes.clone());
    outputs.into_iter().map(|each| Statement::of_guest(hash, each)).chain([other_program]).collect()
}

#[test]
fn another_output_length_or_guest_is_refused() {
    for statement in false_statements(&SAMPLE.statement) {
        let mut proof = SAMPLE.proof.clone();
        assert!(verify(&statement, &proof).is_err());
        let demands = Demands::new(statement.program_hash);
        assert!(demands.with_revealed(statement.revealed.clone().unwrap()).verify(&proof).is_err());

        // The transcript covers the claim, so a table fails before the bus is summed.
        let is_whole_words = statement.revealed.as_ref().unwrap().len() % 4 == 0;
        proof.statement = Some(statement.clone());
        let error = verify(&statement, &proof).unwrap_err();
        assert_eq!(matches!(error, VerifyError::Table { .. }), is_whole_words, "{error}");
    }
}

#[test]
fn valid_tables_of_a_guest_prove_no_other_statement() {
    let mut run = small().run();
    let statements = false_statements(&run.statement);
    for index in [0, 2, 5] {
        run.statement = statements[index].clone();
        assert_eq!(verdict(&run), Err(VerifyError::Unbalanced));
    }
}

#[test]
fn a_guests_statement_claims_nothing_about_stacks() {
    let (mut statement, mut proof) = (SAMPLE.statement.clone(), SAMPLE.proof.clone());
    let inputs = StackInputs::new([1]).unwrap();
    let demands = Demands::new(statement.program_hash).with_inputs(inputs.clone());
    assert_eq!(demands.verify(&proof), Err(DemandError::Core { is_guest: true }));
    statement.inputs = inputs;
    proof.statement = Some(statement.clone());
    let error = verify(&statement, &proof).unwrap_err();
    assert!(!matches!(error, VerifyError::Table { .. }), "{error}");
}

#[test]
fn no_segment_of_a_guest_can_be_dropped_repeated_or_swapped() {
    let count = SAMPLE.proof.tables().len();
    for index in 0..count {
        let mut proofs = [(); 3].map(|()| SAMPLE.proof.clone());
        let table = proofs[0].tables.remove(index);
        proofs[1].tables.insert(index, table);
        proofs[2].tables.swap(index, (index + 1) % count);
        assert!(proofs.iter().all(|proof| verify(&SAMPLE.statement, proof).is_err()), "{index}");
    }

    // Nor does it help to prove the tables afresh.
    let Record { statement, segments } = small().record(2, Capacity::FULL);
    for order in [&[0, 1, 2][..], &[0, 2], &[0, 1], &[0, 1, 1, 2], &[1, 0, 2]] {
        let segments = order.iter().map(|&index| segments[index].clone()).collect();
        let run = Record { statement: statement.clone(), segments }.run();
        assert_eq!(verdict(&run).is_ok(), order == [0, 1, 2], "{order:?}");
    }
}

#[test]
fn a_component_of_the_other_core_is_refused() {
    let (guest, stack) = (small().run(), span([Add]).on(&[]).run());
    let mut idle = guest.trace(Component::RvBoundary).clone();
    idle.columns.iter_mut().for_each(|column| column.fill(0));
    let mut foreign = idle.clone();
    foreign.component = Component::Memory;
    foreign.columns = vec![vec![0; 2]; Component::Memory.width()];

    for (mut run, trace) in [(guest, foreign), (stack, idle)] {
        // The rows are idle, so only the verifier's rule on layouts objects.
        run.traces.push(trace);
        run.traces.sort_by_key(|trace| trace.component);
        run.assert_accepted();
        let error = verdict(&run).unwrap_err();
        assert!(matches!(error, VerifyError::Table { fault: TableFault::Layout, .. }), "{error}");
    }
}

#[test]
fn a_guests_wrong_sum_is_refused() {
    let run = small().lie(2, 9).run();
    run.assert_refused_by(&["rv_cpu/result_is_the_sum"]);
    let error = verdict(&run).unwrap_err();
    assert!(matches!(error, VerifyError::Table { fault: TableFault::Constraints, .. }), "{error}");
}
