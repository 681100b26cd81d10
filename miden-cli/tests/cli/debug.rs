//! `miden debug`

use insta::assert_snapshot;

use crate::Folder;

const PROGRAM: &str = "\
proc.square
    dup mul
end

proc.keep.2
    dup loc_store.1
    exec.square
    dup mem_store.7
    loc_load.1 eq.3
    if.true
        add.100
    end
end

begin
    push.3
    exec.keep
    push.4
    exec.keep
    call.square
    add
end
";

/// Each round reads advice, calls, and writes locals and memory.
const LONG: &str = "\
proc.mix.2
    dup loc_store.0 adv_push.1 add loc_store.1
    loc_load.1 loc_load.0 mul
end
proc.apart.1
    dup loc_store.0 dup mem_store.1 dup exec.mix swap drop
end
begin
    push.3000 push.1
    while.true
        dup exec.mix call.apart
        dup.1 push.7 u32and mem_store
        sub.1 dup neq.0
    end
end
";

fn debug(program: &str, commands: &str) -> String {
    Folder::with(&[("p.masm", program)]).converse("debug p.masm", &commands.replace("; ", "\n"))
}

fn long_run() -> Folder {
    let advice: Vec<_> = (1..=6000).map(|n| format!("\"{n}\"")).collect();
    let inputs = format!(r#"{{"operand_stack": [], "advice_stack": [{}]}}"#, advice.join(","));
    Folder::with(&[("p.masm", LONG), ("p.inputs", &inputs)])
}

/// The cycle of each stop.
pub fn stops(output: &str) -> Vec<u64> {
    let cycles = output.lines().filter_map(|line| line.strip_prefix("Cycle ")?.split_once(','));
    cycles.map(|(cycle, _)| cycle.parse().unwrap()).collect()
}

#[test]
fn steps_into_over_and_out() {
    let commands = "s; o; o; o; s; s; s; s; s; s; bt; u; p l; list; u; o; o; o";
    assert_snapshot!(debug(PROGRAM, commands));
}

#[test]
fn stops_at_breakpoints_both_ways() {
    let commands = "break square; break p.masm:10; watch 7; break cycle 2; breakpoints; \
                    c; c; c; c; c; r; r; delete 1; delete 3; c; c; c; d; r";
    assert_snapshot!(debug(PROGRAM, commands));
}

#[test]
fn takes_the_commands_and_flags_of_miden_vm() {
    let folder = Folder::with(&[
        ("p.masm", "use.lib::m\nbegin\n  exec.m::store\n  breakpoint\n  add\nend"),
        ("lib/m.masm", "export.store dup mem_store.1 end"),
        ("in.json", r#"{"operand_stack": ["5", "6"]}"#),
    ]);
    let commands = "n\nnext 2\nb\nc\nlist\np\np m\np m 1\nprint mem 2\np s 1\nl\nc\nr\nr\n?\nq\nn";
    assert_snapshot!(folder.converse("debug -a p.masm -i in.json -l lib --vi", commands));
}

#[test]
fn a_failure_keeps_its_state_and_can_be_left_backwards() {
    let program =
        "proc.check\n  push.7 mem_store.1\n  assert.err=9\nend\nbegin push.2 exec.check end";
    assert_snapshot!(debug(program, "c; p; bt; n; b 2; c"));
}

#[test]
fn mistakes_are_explained() {
    let commands = "jump; next x; watch; watch 4294967296; break nowhere; break 99; \
                    break q.masm:1; delete 4; p s 16; print this; c; list; l";
    assert_snapshot!(debug(PROGRAM, commands));
    Folder::with(&[("p.masm", "begin breakpoint ad end")]).fail("debug p.masm", "`ad`");
}

#[test]
fn stepping_back_gives_the_state_of_the_way_forward() {
    let folder = long_run();
    let end = stops(&folder.converse("debug p.masm", "c"))[1];
    assert!(end > 2 * 64 * 1024, "{end} cycles do not thin the checkpoints twice");
    let edges = [1023, 1024, 1025, 4095, 4096, 4097, 65535, 65536, 65537, end - 1];
    let mut cycles: Vec<u64> = (1..end).step_by(997).chain(1..80).chain(edges).collect();
    cycles.sort();
    cycles.dedup();

    let visit = |start: &str, mut at: u64, verb: &str, cycles: &[u64]| {
        let mut commands = format!("{start}\n");
        for &cycle in cycles {
            commands += &format!("{verb} {}\np\np s\np l\np a\nbt\n", cycle.abs_diff(at));
            at = cycle;
        }
        let output = folder.converse("debug p.masm", &commands);
        // The first two stops come before the visits, and `p` repeats each stop.
        let states: Vec<_> = output.split("Cycle ").skip(4).step_by(2).map(String::from).collect();
        assert_eq!(states.len(), cycles.len());
        states
    };
    let forward = visit("next 0", 0, "next", &cycles);
    assert!(forward.iter().zip(&cycles).all(|(state, at)| state.starts_with(&format!("{at},"))));
    assert!(forward.iter().any(|state| state.contains("local 1:") && !state.contains("Context 0")));
    cycles.reverse();
    for (back, forth) in visit("continue", end, "back", &cycles).iter().rev().zip(&forward) {
        assert_eq!(back, forth);
    }
}

#[test]
fn rewinding_finds_the_hits_of_the_way_forward() {
    let set = "watch 3\nbreak cycle 4096\nbreak cycle 4097\n";
    let commands = [set, &"c\n".repeat(400), &"r\n".repeat(400)].concat();
    let mut cycles = stops(&long_run().converse("debug p.masm", &commands));
    cycles.dedup();
    // The start, one round in eight, two cycles, the end, and all but the end again.
    assert_eq!(cycles.len(), 2 * (1 + 3000 / 8 + 2) + 1);
    assert!(cycles.iter().eq(cycles.iter().rev()));
}

#[test]
fn a_replay_prints_nothing_again() {
    let folder = Folder::with(&[("p.masm", "begin push.1 trace.5 drop end")]);
    assert_eq!(folder.converse("debug p.masm -t", "c\nr\nc\n").matches("Trace 5").count(), 1);
}

#[test]
fn control_characters_do_not_reach_the_output() {
    let program = "begin # \x1b[2J\x07\u{9b}\u{202e}\n  push.0 assert # \x1b]0;title\x07\nend";
    let output = debug(program, "list; c; list; break \x1b[1m; \x1b[1m");
    assert!(output.contains("[2J") && output.contains("title"), "{output}");
    assert!(!output.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{output}");
}
