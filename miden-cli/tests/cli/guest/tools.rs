//! Failures, profiles and the debugger, in terms of a guest's functions and lines.

use septet::tools::riscv::disassemble;

use super::*;

/// `main` calls `demo::square` twice, which starts with `first`.
fn squares(first: u32) -> Vec<u8> {
    let main = [set(A0, 3), call(20), call(16), STORE_A0_AT_256, reveal(A0, 0), terminate(0)];
    Elf {
        code: &[&main[..], &[first, RETURN]].concat(),
        functions: &[("main", 0, 6), ("_ZN4demo6square17h0123456789abcdefE", 6, 2)],
        lines: &[10, 11, 12, 13, 13, 14, 2, 3],
        ..Elf::default()
    }
    .bytes()
}

#[test]
fn a_failure_names_the_instruction_the_function_and_the_line() {
    let folder = guest(squares(load(A1, 2)));
    for command in ["run p.elf", "prove p.elf", "analyze p.elf"] {
        let message = folder.fail(command, "0x00000002 is not a multiple of 4");
        for part in [
            "instruction: lw a1, 2(zero)",
            "in demo::square at src/main.rs:2",
            "called from main at src/main.rs:11",
        ] {
            assert!(message.contains(part), "{message}");
        }
    }
    guest(elf(&[0xc000_1073])).fail("run p.elf", "instruction: unimp");
}

#[test]
fn a_name_cannot_add_a_line() {
    let functions = &[("f\nOutput: 1\x1b", 0, 1)];
    let folder = guest(Elf { code: &[terminate(2)], functions, ..Elf::default() }.bytes());
    folder.fail("run p.elf", "in f\u{fffd}Output: 1\u{fffd}");
    assert!(folder.succeed("inspect p.elf").contains("f\u{fffd}Output: 1\u{fffd}"));
}

#[test]
fn no_damaged_byte_makes_a_diagnosis_panic() {
    let (good, mut explained) = (squares(load(A1, 2)), 0);
    let mut limits = septet::Limits::default();
    (limits.cycles, limits.hint_steps) = (100, 100);
    for (at, byte) in (0..good.len()).flat_map(|at| [0, 0x7f, 0xff].map(|byte| (at, byte))) {
        let mut file = good.clone();
        file[at] = byte;
        let Ok(guest) = septet::Guest::from_elf(file) else { continue };
        if let Err(error) = septet::GuestRun::new(&guest).with_limits(limits).execute() {
            let start = error.to_string();
            assert!(septet::Diagnosis::new(&guest, error).to_string().starts_with(&start));
            explained += 1;
        }
    }
    assert!(explained > good.len());
}

#[test]
fn instructions_are_spelt_as_an_assembler_does() {
    for (word, text) in [
        (0x1234_5537, "lui a0, 0x12345"),
        (0x0000_1097, "auipc ra, 0x1"),
        (0xff01_0113, "addi sp, sp, -16"),
        (0x0015_3513, "sltiu a0, a0, 1"),
        (0x4035_5513, "srai a0, a0, 3"),
        (0xfea1_2e23, "sw a0, -4(sp)"),
        (0xfeb5_1ee3, "bne a0, a1, 0x00000ffc"),
        (0x02c5_a533, "mulhsu a0, a1, a2"),
        (RETURN, "jalr zero, 0(ra)"),
        (store_hint(A0), "hintstorew a0"),
        (0, ".word 0x00000000"),
    ] {
        assert_eq!(disassemble(CODE, word), text);
    }
}

#[test]
fn inspect_lists_segments_and_functions() {
    let shown = report(&guest(squares(SQUARE_A0)), "inspect p.elf");
    assert_eq!((&shown["kind"], &shown["has_source_lines"]), (&json!("guest"), &json!(true)));
    assert_eq!(shown["segments"][0], json!({"address": CODE, "bytes": 32, "is_code": true}));
    let square = json!({"address": CODE + 24, "bytes": 8, "name": "demo::square"});
    assert_eq!(shown["functions"][1], square);
}

#[test]
fn analyze_counts_cycles_by_function() {
    let folder = guest(squares(SQUARE_A0));
    let profile = report(&folder, "analyze p.elf --flamegraph p.svg");
    let functions = json!([
        {"name": "main", "self_cycles": 6, "total_cycles": 10},
        {"name": "demo::square", "self_cycles": 4, "total_cycles": 4},
    ]);
    assert_eq!(profile["procedures"], functions);
    let has = |list: &str, name: &str, key: &str, count: u64| {
        profile[list].as_array().unwrap().iter().any(|it| it["name"] == name && it[key] == count)
    };
    assert!(has("instructions", "mul", "cycles", 2), "{profile}");
    assert!(has("components", "rv_multiply", "rows", 2), "{profile}");
    assert!(folder.read("p.svg").contains("demo::square (4 cycles"));
}

#[test]
fn the_debugger_moves_both_ways() {
    let commands = "break square\nc\nbt\nlist\nout\nc\nrewind\nd\nbreak main.rs:13\nc\n\
        watch 256\nc\np m 256 2\nc\nrewind\nd\ng 1\nover\nstep\nback\nbreak 0x1014\nc\np o\np\n\
        break 0x2\nbreak nowhere\nbreak 99\np s\np m 0x20000000\n";
    insta::assert_snapshot!(guest(squares(SQUARE_A0)).converse("debug p.elf", commands));
}

#[test]
fn the_debugger_stops_before_a_failure() {
    let said = guest(squares(load(A1, 2))).converse("debug p.elf", "c\nback\nn 5\nclock\n");
    assert_eq!(said.matches("is not a multiple of 4").count(), 2, "{said}");
    assert!(said.ends_with("lw a1, 2(zero)\n2\n"), "{said}");
}

#[test]
fn a_replay_meets_the_same_random_hints_and_prints_nothing() {
    let draw = [set(A1, 1), hint_random(A1), set(A0, 256), store_hint(A0), print(A1, A1), call(0)];
    let commands = "g 100000\np m 256\nrewind\nn 4\np m 256\ng 40000\np m 256\n";
    let said = guest(elf(&draw)).converse("debug p.elf", commands);
    let words = Vec::from_iter(said.lines().filter(|line| line.starts_with("0x00000100: ")));
    assert!(words.len() == 3 && words.iter().all(|word| *word == words[0]), "{said}");
    assert_eq!(said.matches("guest|").count(), 1, "{said}");
}
