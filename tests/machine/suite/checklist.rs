//! The holes of `docs/checklist.md` that have no test elsewhere, and the page's own names.

use std::{collections::BTreeSet, fs, path::Path};

use septet_air::components::Component;
use septet_core::{Kernel, Opcode::*, Operation};
use septet_kit::{Case, circuit, family, puppet::CLOSE, span};

#[test]
fn an_unassigned_accelerator_cannot_be_proved() {
    let puppet = span([Operation::accel(u32::MAX)]).on(&[]).puppet().at(Accel, |op| {
        op.scratch[0] = u32::MAX.into();
        op.next.pc += 1;
    });
    puppet.finish().assert_refused_by(&["bus/Delegation"]);
}

#[test]
fn a_kernel_need_not_be_called() {
    let run = Case::with_kernel("export.unused add end", "neg").run();
    assert_eq!(run.statement.kernel.procedures().len(), 1);
    run.assert_accepted();
}

#[test]
fn a_syscall_cannot_reach_an_unlisted_procedure() {
    let other = span([Neg]).on(&[]).program.hash();
    for procedures in [vec![], vec![other]] {
        let mut run = span([Incr]).syscalled().on(&[]).run();
        run.statement.kernel = Kernel::new(procedures).unwrap();
        run.follow().assert_refused_by(&["bus/KernelProcedure"]);
    }
}

#[test]
fn caller_names_the_procedure_that_opened_the_context() {
    let kernel = "export.who caller end export.jump dynexec end";
    let procedures = "
        proc.asks syscall.who end
        proc.executes procref.asks dynexec swapw dropw end
        proc.calls procref.asks dyncall swapw dropw end
        proc.asks_later procref.asks dyncall dropw syscall.who end
        proc.forwards dynexec end";
    let who = Case::with_kernel(kernel, "syscall.who").program.kernel().procedures().to_vec();
    let jump = Case::new("dynexec").program.hash();
    let who = who.into_iter().find(|&digest| digest != jump).unwrap();
    let procedures = format!("{procedures} proc.jumps push.0x{who} syscall.jump swapw dropw end");
    for (body, caller) in [
        ("procref.asks dyncall", "procref.asks"),
        ("procref.asks dynexec", "padw"),
        ("procref.asks dyncall syscall.who", "padw"),
        ("call.executes", "procref.executes"),
        ("procref.executes dyncall", "procref.executes"),
        ("procref.calls dyncall", "procref.asks"),
        ("procref.asks_later dyncall", "procref.asks_later"),
        ("procref.jumps dyncall", "procref.jumps"),
        // This is the same code as a `dyncall`, with the same hash.
        ("procref.asks call.forwards", "procref.asks"),
    ] {
        let source = format!("{procedures} begin {body} {caller} assert_eqw end");
        let case = Case::with_kernel(kernel, &source);
        // Segments of one cycle put a cut between `CALL` and `DYN`.
        for cycles in [u64::MAX, 1] {
            let run = case.run_in_segments(cycles);
            run.unwrap_or_else(|error| panic!("{body}: {error}")).assert_accepted();
        }
    }
}

#[test]
fn a_run_cannot_start_mid_tree() {
    // The second child runs as if it were the root.
    let puppet = span([Assert]).then(span([Incr])).on(&[]).puppet();
    let second = puppet.code[1].second;
    let mut run = puppet.force_with(Halt, |op| op.next.pc = second).finish();
    run.edit_cycles(|cycles| *cycles = cycles.split_off(1));
    run.follow().assert_refused_by(&["carry/cpu"]);
}

#[test]
fn a_run_cannot_idle_to_its_end_before_the_program_does() {
    let mut run = span([Neg]).on(&[]).run();
    run.edit_cycles(|cycles| {
        cycles.truncate(1);
        (cycles[0].opcode, cycles[0].scratch) = (Halt, Default::default());
    });
    run.follow().assert_refused_by(&["bus/Continuation", "statement/Unfinished"]);
}

#[test]
fn a_trailing_noop_cannot_be_added() {
    let puppet = span([Incr]).on(&[]).puppet().until(End);
    let run = puppet.force_with(Noop, |op| op.next.group = CLOSE).finish();
    run.assert_refused_by(&["cpu/decoder/opcode_is_peeled_off"]);
}

#[test]
fn a_call_cannot_close_as_a_plain_block() {
    let returning = span([Noop]).called().on(&[]).puppet().at(End, |_| ());
    let run = returning.at(End, |op| op.scratch[1] = 0).finish();
    let objections = run.objections();
    assert!(["cpu/end/is_due", "bus/SavedContext"].iter().all(|&who| objections.contains_key(who)));
}

#[test]
fn a_call_cannot_return_with_a_deep_stack() {
    let run = span([Pad]).called().on(&[]).puppet().finish();
    run.assert_refused_by(&["bus/Overflow", "cpu/leave/overflow_is_empty"]);
}

#[test]
fn mstore_cannot_rewrite_the_rest_of_its_word() {
    for element in 1..4 {
        let mut run = span([MStore]).on(&[9, 1]).run();
        run.set(&format!("cpu.scratch[{element}]"), 1, 7).follow();
        run.assert_refused_by(&["memory/unwritten_element_is_kept"]);
    }
}

/// Adds the name of each test under `folder`.
fn find_tests(folder: &Path, names: &mut BTreeSet<String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_tests(&path, names);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(path).unwrap();
            let tests = source.split("#[test]").skip(1);
            let name = |test: &str| Some(test.split_once("fn ")?.1.split_once('(')?.0.to_owned());
            names.extend(tests.filter_map(name));
        }
    }
}

#[test]
fn every_test_and_rule_that_the_checklist_names_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut known = BTreeSet::new();
    for folder in ["air/src", "core/src", "processor/src", "verifier/src", "tests"] {
        find_tests(&root.join(folder), &mut known);
    }
    for circuit in Component::ALL.iter().map(|&each| circuit(each)) {
        let constraints = circuit.constraints.iter().map(|each| &each.name);
        let pins = circuit.pins.iter().map(|each| &each.name);
        let interactions = circuit.interactions.iter().map(|each| &each.name);
        known.extend(constraints.chain(pins).chain(interactions).map(|name| family(name).into()));
    }

    let page = fs::read_to_string(root.join("docs/checklist.md")).unwrap();
    let quoted = page.split('`').skip(1).step_by(2);
    let unknown: Vec<&str> = quoted.filter(|&name| !known.contains(name)).collect();
    assert!(unknown.is_empty(), "neither a test nor a rule: {unknown:#?}");
}
