//! What runs can be proved, and what fails cannot.

use std::collections::BTreeSet;

use septet_core::Opcode;

use septet_kit::{Case, Lie, overwrite, random};

#[test]
fn random_programs_satisfy_every_constraint_wherever_they_are_cut() {
    let (mut seen, mut cut_before) = (BTreeSet::new(), BTreeSet::new());
    for seed in 0..200 {
        let case = random::program(seed, 0.0);
        let whole = case.run();
        whole.assert_accepted();
        let cycles = whole.cycles();
        seen.extend(cycles.iter().map(|cycle| cycle.opcode));

        let length = 1 + cycles.len() / 40 + seed as usize % 7;
        case.run_in_segments(length as u64).unwrap().assert_accepted();
        cut_before.extend(cycles.iter().step_by(length).map(|cycle| cycle.opcode));
    }
    let never = |seen: &BTreeSet<Opcode>| -> Vec<Opcode> {
        Opcode::ALL.iter().copied().filter(|opcode| !seen.contains(opcode)).collect()
    };
    assert_eq!(never(&seen), [Opcode::MpVerify, Opcode::Accel, Opcode::MrUpdate]);
    assert!(never(&cut_before).iter().all(|opcode| !opcode.is_control()));
}

/// Gets a program past each operation that fails, by showing that operation ones.
fn excuses(case: &Case) -> Vec<(u64, Lie)> {
    let (mut machine, mut lies) = (case.machine(), Vec::new());
    while machine.run(&mut (), &mut ()).is_err() {
        let ones = |count| (0..count).map(|cell| (cell, 1)).collect::<Vec<_>>();
        let passes = |pretends: &Vec<(usize, u64)>| {
            let mut trial = machine.clone();
            overwrite(&mut trial, pretends);
            trial.step(&mut (), &mut ()).is_ok()
        };
        let pointers = [vec![(12, 1)], vec![(13, 1), (14, 1)]];
        let pretends =
            [ones(1), ones(2)].into_iter().chain(pointers).chain([ones(13)]).find(passes);
        let lie = Lie { pretends: pretends.expect("some operands fit"), ..Lie::default() };
        overwrite(&mut machine, &lie.pretends);
        lies.push((machine.state().clock(), lie));
        machine.step(&mut (), &mut ()).unwrap();
    }
    lies
}

#[test]
fn random_programs_that_fail_are_refused() {
    let mut failures = 0;
    for seed in 1000..1300 {
        let case = random::program(seed, 0.15);
        let lies = excuses(&case);
        let mut run = case.lies(&lies).unwrap();
        assert_eq!(run.follow().objections().is_empty(), lies.is_empty(), "seed {seed}");
        failures += usize::from(!lies.is_empty());
    }
    assert!(failures > 50, "only {failures} programs failed");
}
