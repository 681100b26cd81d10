//! Runs that are proved in segments.

use std::{collections::BTreeSet, env, fs, path::Path, process::Command};

use septet::{Plan, ProofOptions, ProveError, Proved, VerifyError, prove_segment, verify};
use septet_air::Component;
use septet_core::Opcode::{self, *};
use septet_kit::{Case, Run, random, span};
use septet_processor::trace::{Cycle, Segment};
use septet_prover::Prover;

use crate::forged::verdict;

fn prover(cycles: u64) -> Prover<'static> {
    Prover::new(ProofOptions::default()).with_segment_cycles(cycles)
}

fn prove(case: &Case, cycles: u64) -> Proved {
    prover(cycles).prove(&case.program, &case.inputs, case.advice.clone(), &mut ()).unwrap()
}

/// Twelve segments. All but the last are one table.
fn plan(input: u64) -> Plan {
    let case = span([Incr; 22]).on(&[input]);
    prover(2).plan(&case.program, &case.inputs, case.advice, &mut ()).unwrap()
}

fn results(plan: &Plan) -> Vec<Vec<u8>> {
    (0..plan.segments()).map(|index| prove_segment(&plan.job(index).unwrap()).unwrap()).collect()
}

/// What a cut before this cycle falls on.
fn kinds_of_cut(Cycle { state, opcode, .. }: &Cycle) -> Vec<&'static str> {
    let kinds = [
        (true, if opcode.is_control() { opcode.name() } else { "an operation" }),
        (state.context != 0, "a call"),
        (state.in_syscall == 1, "a syscall"),
        (state.depth > 16, "a deep stack"),
        (state.op_index == 8, "the end of a group"),
    ];
    kinds.into_iter().filter_map(|(applies, kind)| applies.then_some(kind)).collect()
}

#[test]
fn random_programs_are_proved_with_cuts_on_every_kind_of_row() {
    let mut kinds = BTreeSet::new();
    for seed in 0..400 {
        let (case, length) = (random::program(seed, 0.0), 5 + seed % 9);
        let cycles = case.run().cycles();
        let cuts = cycles[..cycles.len() - 1].iter().step_by(length as usize).skip(1);
        let new: Vec<_> =
            cuts.flat_map(kinds_of_cut).filter(|kind| !kinds.contains(kind)).collect();
        if new.is_empty() || cycles.len() > 300 {
            continue;
        }
        let Proved { statement, proof, .. } = prove(&case, length);
        assert_eq!(verify(&statement, &proof).unwrap().cycles, cycles.len() as u64 - 1);
        kinds.extend(new);
    }
    // Each control operation but `HALT`, and the five other kinds.
    let control = Opcode::ALL.iter().filter(|opcode| opcode.is_control()).count();
    assert_eq!(kinds.len(), control - 1 + 5, "{kinds:?}");
}

#[test]
fn no_segment_can_be_dropped_repeated_swapped_or_taken_from_another_run() {
    let [ours, theirs] = [1, 2].map(|input| prove(&span([Incr; 6]).on(&[input]), 2));
    verify(&ours.statement, &ours.proof).unwrap();
    for order in [&[0, 2, 3][..], &[0, 1, 2], &[0, 1, 1, 2, 3], &[0, 2, 1, 3], &[0, 5, 2, 3]] {
        let tables = [ours.proof.tables(), theirs.proof.tables()].concat();
        assert_eq!(tables.len(), 8);
        let mut proof = ours.proof.clone();
        proof.tables = order.iter().map(|&index| tables[index].clone()).collect();
        assert!(verify(&ours.statement, &proof).is_err(), "{order:?}");

        // Nor does it help to prove the tables afresh.
        let [mut run, other] =
            [1, 2].map(|input| span([Incr; 6]).on(&[input]).run_in_segments(2).unwrap());
        let segments = [run.segments.clone(), other.segments].concat();
        run = refill(run, order.iter().map(|&index| segments[index].clone()).collect());
        assert!(verdict(&run).is_err(), "{order:?}");
    }
}

fn refill(run: Run, segments: Vec<Segment>) -> Run {
    Run::new(run.statement, run.disclosure, segments)
}

/// The first `cut` cycles of one run, then the rest of another, whose outputs are claimed. The
/// core's state is the same at the cut, so only the bus can tell.
#[track_caller]
fn assert_splice_is_refused(before: &Case, after: &Case, cut: u64, messages: &str) {
    let [before, mut after] = [before, after].map(|case| case.run_in_segments(cut).unwrap());
    after.statement.inputs = before.statement.inputs;
    let segments = [&before.segments[..1], &after.segments[1..]].concat();
    let run = refill(after, segments);
    run.assert_refused_by(&[messages]);
    assert!(matches!(verdict(&run), Err(VerifyError::Unbalanced)));
}

#[test]
fn a_memory_word_cannot_change_across_a_cut() {
    let program = span([MStore, Drop, MLoad]);
    assert_splice_is_refused(&program.on(&[9, 1, 9]), &program.on(&[9, 2, 9]), 3, "bus/MemoryCell");
}

#[test]
fn an_overflow_entry_cannot_change_across_a_cut() {
    let case = |last: u64| span([Pad, Drop]).on(&[[0; 15].as_slice(), &[last]].concat());
    assert_splice_is_refused(&case(1), &case(2), 2, "bus/Overflow");
}

#[test]
fn an_open_block_cannot_change_across_a_cut() {
    // After the cut, the first child's END resumes at that child again instead of the second.
    let case = span([Incr]).then(span([Neg])).on(&[]);
    let mut run = case.puppet().until(End).force_with(End, |op| op.next.pc -= 16).finish();
    let (cycles, cut) = (run.cycles(), run.row_of(End));
    let halt = Cycle { opcode: Halt, ..cycles[cut] };
    let tapes = [[&cycles[..cut], &[halt]].concat(), cycles[cut..].to_vec()];
    run.traces.retain(|trace| trace.component != Component::Cpu);
    for tape in tapes {
        run.traces
            .extend(Segment { tape: tape.into_iter().collect(), ..Segment::default() }.traces());
    }
    run.assert_refused_by(&["bus/Continuation"]);
    assert!(matches!(verdict(&run), Err(VerifyError::Unbalanced)));
}

const JOB_VARIABLE: &str = "SEPTET_TEST_JOB";

#[test]
#[ignore = "the next test runs it, as a worker"]
fn worker() {
    let Some(job) = env::var_os(JOB_VARIABLE) else { return };
    let result = prove_segment(&fs::read(&job).unwrap()).unwrap();
    fs::write(Path::new(&job).with_extension("result"), result).unwrap();
}

#[test]
fn segments_are_proved_in_other_processes_and_out_of_order() {
    let (plan, folder) = (plan(1), tempfile::tempdir().unwrap());
    assert_eq!(plan.segments(), 12);
    let results = (0..12).map(|turn| turn * 5 % 12).map(|index| {
        let job = folder.path().join(format!("{index}.job"));
        fs::write(&job, plan.job(index).unwrap()).unwrap();
        let mut worker = Command::new(env::current_exe().unwrap());
        worker.args(["--ignored", "--exact", "segments::worker"]).env(JOB_VARIABLE, &job);
        assert!(worker.output().unwrap().status.success());
        fs::read(job.with_extension("result")).unwrap()
    });
    let joined = plan.join(results).unwrap();
    verify(plan.statement(), &joined.proof).unwrap();
    assert!(joined == prove(&span([Incr; 22]).on(&[1]), 2));
}

#[test]
fn damaged_foreign_and_missing_pieces_are_named() {
    let (ours, theirs) = (plan(1), plan(2));
    let mut job = ours.job(3).unwrap();
    job[100] ^= 1;
    assert!(matches!(prove_segment(&job), Err(ProveError::DamagedJob)));
    assert!(matches!(ours.job(12), Err(ProveError::NoSuchSegment(12))));

    let mut results = results(&ours);
    assert!(matches!(ours.join(&results[..11]), Err(ProveError::MissingResult(11))));
    assert!(matches!(theirs.join(&results), Err(ProveError::ForeignResult(0))));
    results[4][500] ^= 1;
    assert!(matches!(ours.join(&results), Err(ProveError::ForeignResult(4))));
}
