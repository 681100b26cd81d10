//! Bad input gets a message that names the cause, and changes no file.

use serde_json::json;

use super::*;

#[test]
fn a_syntax_error_shows_its_line_and_a_hint() {
    let folder = Folder::with(&[("p.masm", "begin\n    push.1 addd\nend\n")]);
    for command in ["run p.masm -o p.outputs", "compile p.masm"] {
        let message = folder.fail(command, "p.masm:2:12");
        assert!(message.contains("push.1 addd") && message.contains("did you mean"), "{message}");
    }
}

#[test]
fn a_failed_assertion_shows_its_line_and_its_callers() {
    let source =
        "proc.inner\n  assert.err=77\nend\nproc.outer\n  exec.inner\nend\nbegin\n  call.outer\nend";
    let folder = Folder::with(&[("p.masm", source), ("p.outputs", "earlier")]);
    folder.succeed("compile p.masm");
    for command in ["run p.masm -o p.outputs", "run p.masb"] {
        let message = folder.fail(command, "assertion failed (error code 77)");
        for part in ["at p.masm:2", "called from p.masm:5", "called from p.masm:8", "assert.err=77"]
        {
            assert!(message.contains(part), "{message}");
        }
    }
}

#[test]
fn a_dyncall_is_one_caller() {
    let folder =
        Folder::with(&[("p.masm", "proc.f push.0 assert end begin procref.f dyncall end")]);
    assert_eq!(folder.fail("run p.masm", "assertion failed").matches("called from").count(), 1);
}

#[test]
fn missing_and_foreign_files_are_named() {
    let folder = Folder::with(&[("p.masm", "begin nop end"), ("junk.masl", "junk")]);
    folder.write("binary.masm", b"\xef\xbb\xbfbegin\n\xff end");
    folder.fail("run", "required");
    folder.fail("run p.masm -a p.masm", "cannot be used with");
    folder.fail("run absent.masm", "cannot read absent.masm");
    folder.fail("run .", "cannot read .");
    folder.fail("run binary.masm", "binary.masm: line 2 is not UTF-8");
    folder.fail("run p.masm -i absent.inputs", "cannot read absent.inputs");
    folder.fail("run p.masm -k absent.masm", "cannot read absent.masm");
    folder.fail("run p.masm -l junk.masl", "not a Septet library");
    folder.fail("bundle absent", "absent");

    folder.succeed("compile p.masm");
    let compiled = fs::read(folder.path("p.masb")).unwrap();
    folder.write("p.masb", &compiled[..compiled.len() - 1]);
    folder.fail("run p.masb", "p.masb: the compiled program is damaged");
}

#[test]
fn malformed_inputs_are_refused() {
    let modulus = septet::MODULUS;
    let advice = |field: &str, value| json!({ "operand_stack": [], field: value }).to_string();
    let tree = |form: &str, value| advice("merkle_store", json!([{ form: value }]));
    let cases = [
        (String::new(), "EOF"),
        ("[".repeat(100_000), "expected an object"),
        (
            json!({ "operand_stack": [modulus.to_string()] }).to_string(),
            "at or above the field modulus",
        ),
        (json!({ "operand_stack": ["9".repeat(30)] }).to_string(), "below the field modulus"),
        (json!({ "operand_stack": ["-1"] }).to_string(), "\"-1\" is not a decimal or 0x number"),
        (json!({ "operand_stack": [1.5] }).to_string(), "expected a whole number"),
        (advice("advice_stack", json!([modulus])), "at or above the field modulus"),
        (advice("advice_map", json!({ hex_word(1): [modulus] })), "at or above the field modulus"),
        (advice("advice_map", json!({ "é": [] })), "not a hex digit"),
        (tree("merkle_tree", json!(["f".repeat(64)])), "at or above the field modulus"),
        (tree("merkle_tree", json!(["0"])), "64 hex digits"),
        (tree("merkle_tree", json!([])), "merkle_store[0]"),
        (tree("merkle_tree", json!(vec![hex_word(1); 3])), "power of two"),
        (
            tree("sparse_merkle_tree", json!([[1, hex_word(1)], [1, hex_word(2)]])),
            "merkle_store[0]",
        ),
        (tree("partial_merkle_tree", json!([[[2, 0], hex_word(1)]])), "merkle_store[0]"),
        (tree("partial_merkle_tree", json!([[[1, 2], hex_word(1)]])), "merkle_store[0]"),
        (tree("partial_merkle_tree", json!([[[256, 0], hex_word(1)]])), "256"),
        (tree("oak", json!([])), "unknown variant"),
    ];
    let folder = Folder::with(&[("p.masm", "begin nop end")]);
    for (inputs, cause) in cases {
        folder.write("p.inputs", inputs);
        assert!(folder.fail("run p.masm -o p.outputs", cause).contains("p.inputs"));
    }
}

#[test]
fn a_misspelt_field_is_named() {
    let inputs = r#"{ "operand_stack": [], "advice_stak": ["1"] }"#;
    let folder = Folder::with(&[("p.masm", "begin adv_push.1 end"), ("p.inputs", inputs)]);
    folder.fail("run p.masm", "unknown field \"advice_stak\"");
}

#[test]
fn control_characters_stay_off_the_terminal() {
    let folder = Folder::with(&[
        ("fails.masm", "begin assert end # \u{1b}[2J\u{9b}\u{202e}"),
        ("wrong.masm", "begin \u{1b}[2J end"),
        ("tree.json", r#"{ "operand_stack": [], "merkle_store": [{ "\u001b[2J": [] }] }"#),
    ]);
    for command in ["run fails.masm", "run wrong.masm", "run fails.masm -i tree.json"] {
        let message = folder.fail(command, "[2J");
        assert!(!message.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{message:?}");
    }
}

#[test]
fn a_failure_far_into_a_long_line_is_shown_briefly() {
    let folder =
        Folder::with(&[("p.masm", &format!("begin {} assert end", "nop ".repeat(20_000)))]);
    assert!(folder.fail("run p.masm", "assertion failed").len() < 2000);
}
