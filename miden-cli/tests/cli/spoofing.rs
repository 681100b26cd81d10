//! What is printed hides nothing, and no name can add to it.

use super::*;

const NAME: &str = "x\nForged: 1\r\u{1b}[2J\u{85}\u{2028}y";
const MASKED: &str = "x\u{fffd}Forged: 1\u{fffd}\u{fffd}[2J\u{fffd}\u{fffd}y";

/// Runs a command in which `@` stands for the name. It must show the name, and only masked.
#[track_caller]
fn assert_masked(folder: &Folder, line: &str, typed: &str) {
    let mut command = assert_cmd::Command::from_std(folder.command(""));
    command.args(line.split(' ').map(|word| word.replace('@', NAME))).env("MIDEN_LOG", "info");
    let output = command.write_stdin(typed).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(matches!(output.status.code(), Some(0..=2)), "{line}:\n{printed}");
    assert!(printed.contains("Forged"), "{line}:\n{printed}");
    assert!(!printed.contains("x\n") && !printed.contains("\nForged"), "{line}:\n{printed}");
    assert!(!printed.contains(['\r', '\u{1b}', '\u{85}', '\u{2028}']), "{line}:\n{printed:?}");
}

#[test]
fn a_deep_stack_says_how_much_is_left_out() {
    let folder = Folder::with(&[("p.masm", "begin push.1.2.3 debug.stack.2 end")]);
    for command in ["run", "prove", "verify"] {
        assert!(folder.succeed(&format!("{command} p.masm")).contains(", 0] and 3 more\n"));
        assert!(folder.succeed(&format!("{command} p.masm -n 1")).contains("[3] and 18 more\n"));
        assert!(!folder.succeed(&format!("{command} p.masm -n 19")).contains(" more"));
    }
    assert!(folder.succeed("run p.masm -d").contains("1: 2\n        and 17 more\n"));
}

#[test]
fn a_path_adds_no_line_and_no_escape() {
    let folder = Folder::with(&[("p.masm", "begin nop end"), ("lib/m.masm", "export.f nop end")]);
    for (suffix, text) in [
        (".masm", "begin  add end"),
        (".inputs", r#"{ "operand_stack": [], "remark": 1 }"#),
        ("-fails.masm", "proc.f assert end begin call.f end"),
        ("-typo.masm", "begin addd end"),
        ("-tests.masm", "proc.test_a nop end\n#! should_fail: no\nproc.test_b assert end"),
        ("-lib/m.masm", "export.f addd end"),
        ("-junk", "junk"),
    ] {
        folder.write(&format!("{NAME}{suffix}"), text);
    }
    for line in [
        "run @.masm",
        "run @-fails.masm",
        "run @-typo.masm",
        "run @-absent",
        "run p.masm -o @-absent/out",
        "run p.masm -i @-junk",
        "run p.masm -l @-junk",
        "run p.masm -l @-lib",
        "run p.masm -k @-typo.masm",
        "run p.masm @",
        "run p.masm -n @",
        "@",
        "prove @.masm",
        "prove p.masm -s @",
        "prove p.masm --work-dir @-junk",
        "verify @.masm",
        "verify @.proof",
        "verify @-fails.masm -p @.proof -o @.outputs",
        "verify p.masm -p @-junk",
        "inspect @-junk",
        "bundle lib -o @.masl",
        "bundle lib -n @",
        "bundle lib -v @",
        "bundle @-lib -n own",
        "bundle @-absent -n own",
        "test @-tests.masm",
        "test p.masm -f @",
        "fmt --check @.masm",
        "fmt @.masm",
    ] {
        assert_masked(&folder, line, "");
    }
    assert_masked(&folder, "debug @-fails.masm", "break f\nc\nc\n");

    folder.write("p.inputs", serde_json::json!({ "merkle_store": [{ NAME: [] }] }).to_string());
    assert_masked(&folder, "run p.masm", "");
    let proved = folder.command("prove").arg(format!("{NAME}.masm")).unwrap();
    assert!(String::from_utf8(proved.stdout).unwrap().contains(&format!("in {MASKED}.proof\n")));
}

#[test]
fn a_name_in_a_compiled_program_adds_no_line_and_no_escape() {
    // The assembler makes no such name, so it is put into the file in place of another.
    let (stand_in, folder) = ("q".repeat(NAME.len()), Folder::with(&[]));
    let source = format!("proc.{stand_in} assert end begin call.{stand_in} end");
    let mut bytes = septet::compiled::encode(&septet::assemble(source).unwrap()).unwrap();
    while let Some(at) = bytes.windows(NAME.len()).position(|part| part == stand_in.as_bytes()) {
        bytes[at..][..NAME.len()].copy_from_slice(NAME.as_bytes());
    }
    bytes.truncate(bytes.len() - 32);
    folder.write("p.masb", [&bytes[..], blake3::hash(&bytes).as_bytes()].concat());
    folder.write("one.inputs", r#"{ "operand_stack": [1] }"#);

    for line in ["run p.masb", "inspect p.masb", "analyze p.masb -i one.inputs"] {
        assert_masked(&folder, line, "");
    }
    assert_masked(&folder, "debug p.masb", "step\nstep\np l\nbt\nc\n");
}
