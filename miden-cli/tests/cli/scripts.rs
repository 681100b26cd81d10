//! What scripts and shells rely on, and the built-in examples.

use serde_json::{Value, json};

use super::*;

fn report(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.succeed(line)).unwrap()
}

#[test]
fn each_command_reports_in_json() {
    let folder = example("fibonacci");
    let ran = report(&folder, "run p.masm --json");
    assert_eq!(ran["stack"][0], "2880067194370816120");
    for command in ["prove", "verify"] {
        let report = report(&folder, &format!("{command} p.masm --json"));
        for field in ["program_hash", "stack", "cycles"] {
            assert_eq!(report[field], ran[field]);
        }
        assert_eq!(
            (&report["outputs"], &report["security_bits"]),
            (&json!("p.outputs"), &json!(96))
        );
    }
    assert_eq!(report(&folder, "compile p.masm --json")["program_hash"], ran["program_hash"]);

    folder.write("own/m.masm", "export.one push.1 end");
    let name = "a\"\u{1b}\u{9b}\u{202e}.masl";
    assert_eq!(report(&folder, &format!("bundle own --json -o {name}"))["library"], name);
}

#[test]
fn the_examples_are_proved_with_each_hash() {
    let folder = Folder::with(&[]);
    for flag in ["", "--recursive", "--rpx"] {
        let report = report(&folder, &format!("example --json {flag} fib -n 16"));
        assert_eq!(report["stack"][0], "987");
    }
    let digest = blake3::hash(blake3::hash(&[255; 32]).as_bytes());
    let words = digest.as_bytes().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
    let output = format!("Output: {:?}", Vec::from_iter(words));
    assert!(folder.succeed("example blake3 -n 2").contains(&output));
    folder.fail("example fib -n 0", "0 is not in");
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::with(&[]).succeed(&format!("completions {shell}"));
        assert!(script.contains("analyze") && script.contains("max-memory"), "{shell}");
    }
}

#[test]
fn no_color_outranks_a_wish_for_colour() {
    let folder = Folder::with(&[]);
    let has_colour = |no_color: &str| {
        let mut command = folder.command("--help");
        command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color);
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(has_colour("") && !has_colour("1"));
}

#[test]
fn common_errors_read_well() {
    let folder = Folder::with(&[
        ("typo.masm", "begin\n    push.1 addd\nend\n"),
        ("fails.masm", "proc.check\n    assert.err=7\nend\nbegin\n    exec.check\nend\n"),
        ("p.masm", "begin push.1 while.true push.1 end end"),
        ("typo.inputs", r#"{ "operand_stak": [] }"#),
    ]);
    let lines =
        ["run typo.masm", "run fails.masm", "run p.masm -m 99", "run p.masm -i typo.inputs"];
    let messages = lines.map(|line| format!("$ miden {line}\n{}", folder.fail(line, "error")));
    insta::assert_snapshot!(messages.join("\n"));
}
