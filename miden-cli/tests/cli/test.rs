//! `miden test`

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::Folder;

const EXAMPLE: &str = include_str!("../../../examples/tested.masm");

/// All that a command prints when it exits with 1.
fn failures(folder: &Folder, line: &str) -> String {
    let output = folder.command(line).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn the_example_passes_and_proves() {
    let folder = Folder::with(&[("tested.masm", EXAMPLE)]);
    assert_snapshot!(folder.succeed("test") + &folder.succeed("test --prove tested.masm"));
}

#[test]
fn a_failure_shows_the_line_in_the_tested_file() {
    let source = "use.std::math::u64\n\
        proc.test_sum\n    push.1 push.2 add push.4 assert_eq\nend\n\
        export.test_library\n    push.1.0.0.0 exec.u64::div\nend\n\
        proc.test_after nop end\n";
    let folder = Folder::with(&[("m.masm", source)]);
    // The library's line numbers are not this test's concern.
    let output = failures(&folder, "test");
    let lines = output.lines().filter(|line| !line.contains(" in std::"));
    assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
}

#[test]
fn an_expected_failure_must_happen_and_match() {
    let source = "#! should_fail\nproc.test_on_first_line push.0 assert end\n\
        #! Other words.\n#! should_fail: division by zero\nproc.test_text push.0 inv end\n\
        #! should_fail\nproc.test_passes nop end\n\
        #! should_fail: code 1\nproc.test_other_code push.0 assert.err=12 end\n\
        #! should_fail: own_name\nproc.test_own_name push.0 assert end\n";
    assert_snapshot!(failures(&Folder::with(&[("m.masm", source)]), "test"));
}

#[test]
fn each_test_gets_a_fresh_machine_with_the_files_inputs() {
    let body = "push.5 assert_eq adv_push.1 push.9 assert_eq mem_load.0 assertz push.1 mem_store.0";
    let source = format!(
        "proc.test_a {body} end proc.test_b.1 {body} loc_store.0 end begin push.0 assert end"
    );
    let inputs = r#"{"operand_stack": ["5"], "advice_stack": ["9"]}"#;
    let folder = Folder::with(&[("p.masm", &source), ("p.inputs", inputs)]);
    assert!(folder.succeed("test --prove").ends_with("2 passed, 0 failed\n"));
    assert!(folder.succeed("test --filter _b").ends_with("1 passed, 0 failed\n"));
}

#[test]
fn a_module_imports_its_siblings_through_its_folder() {
    let user = "use.app::math proc.test_double push.2 exec.math::double push.4 assert_eq end";
    let folder =
        Folder::with(&[("app/math.masm", "export.double mul.2 end"), ("app/user.masm", user)]);
    assert!(folder.succeed("test app -l app").ends_with("1 passed, 0 failed\n"));
    assert!(failures(&folder, "test app").contains("no library has a module `app::math`"));
}

#[test]
fn a_broken_file_fails_and_the_others_still_run() {
    let folder = Folder::with(&[
        ("a.masm", "proc.test_a nop"),
        ("b.masm", "#! should_fail\nproc.test_b frobnicate end"),
        ("c.masm", "#! should_fail zero\nproc.test_c nop end"),
        ("d.masm", "proc.test_d nop end"),
    ]);
    assert_snapshot!(failures(&folder, "test"));
}

#[test]
fn finding_no_test_is_a_failure() {
    let folder = Folder::with(&[("p.masm", "begin nop end"), ("t.masm", EXAMPLE)]);
    folder.fail("test p.masm", "no procedure's name starts with `test_`");
    folder.fail("test --filter nothing", "no test with `nothing` in its name");
    assert!(failures(&folder, "test missing.masm").contains("cannot read missing.masm"));
}

#[test]
fn an_endless_test_stops_at_the_limit() {
    let folder = Folder::with(&[("m.masm", "proc.test_loop push.1 while.true push.1 end end")]);
    assert!(failures(&folder, "test --max-cycles 1000").contains("limit"));
}

#[test]
fn json_lists_every_verdict_with_its_name_as_text() {
    let source = "proc.\"test_<b>\" nop end\n#! should_fail\nproc.test_zero push.0 inv end\n\
        proc.test_bad push.0 assert end";
    let folder = Folder::with(&[("m.masm", source), ("n.masm", "proc")]);
    let output = folder.command("test --json").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&report["passed"], &report["failed"]), (&json!(2), &json!(2)));
    assert_eq!(report["tests"][0]["name"], "test_<b>");
    assert_snapshot!(serde_json::to_string_pretty(&report).unwrap());
}
