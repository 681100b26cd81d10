//! `miden repl`

use insta::assert_snapshot;

use crate::Folder;

fn repl(flags: &str, lines: &str) -> String {
    Folder::with(&[]).converse(&format!("repl {flags}"), &lines.replace("; ", "\n"))
}

#[test]
fn takes_the_commands_of_miden_vm() {
    let lines = "!mem; push.1 push.2; mem_store.9; !mem; !mem[9]; !mem[87]; !undo; !mem; \
                 !use std::math::u64; push.0.5.0 exec.u64::wrapping_add; !stack; !program; !help";
    assert_snapshot!(repl("-s", lines));
}

#[test]
fn definitions_and_blocks_may_span_lines() {
    let lines = "const.N=3; proc.twice # doubles; dup; add; end; push.N; repeat.2; exec.twice; \
                 neg; !undo; end; begin; add.1; end; !program; if.true";
    assert_snapshot!(repl("", lines));
}

#[test]
fn a_bad_line_loses_nothing() {
    let lines = "!undo; push.7 mem_store.1 push.5; ad; push.9 mem_store.1 assertz; \
                 end proc.x nop; !use std::nothing; use.std::no->n; !mem[x]; !what; push.1 while.true push.1 end; \
                 repeat.2; add.1; oops; end; !mem; !program";
    assert_snapshot!(repl("--max-cycles 1000", lines));
}

#[test]
fn an_endless_loop_ends_without_a_flag() {
    let output = repl("", "push.4; push.1 while.true repeat.999 nop end push.1 end; add.1");
    assert!(output.contains("67108864"), "{output}");
    assert!(output.lines().last().unwrap().starts_with("5 0 "), "{output}");
}

#[test]
fn links_libraries_and_reads_inputs() {
    let folder = Folder::with(&[
        ("lib/m.masm", "export.triple mul.3 end"),
        ("in.json", r#"{"operand_stack": ["5"], "advice_stack": ["2"]}"#),
    ]);
    let lines = "!use\n!use lib::m\nexec.m::triple\nadv_push.1\n!quit\nadd";
    let output = folder.converse("repl -l lib -i in.json", lines);
    assert!(output.contains("std::math::u64\n") && output.contains("lib::m\n"), "{output}");
    assert!(output.lines().last().unwrap().starts_with("2 15 0 "), "{output}");
}

#[test]
fn earlier_lines_print_nothing_again() {
    let output = repl("-t", "push.1 trace.1; add.1 trace.2; !undo; add.2 trace.3; drop");
    let traces = output.lines().filter_map(|line| line.strip_prefix("Trace ")?.split(' ').next());
    assert_eq!(traces.collect::<Vec<_>>(), ["1", "2", "3"]);
}

#[test]
fn control_characters_do_not_reach_the_output() {
    let output = repl("", "push.1 # \x1b[2J; !program; \x1b[1m; !\x07");
    assert!(output.contains("[2J"), "{output}");
    assert!(!output.contains(|c: char| c.is_control() && c != '\n'), "{output}");
}
