//! What `verify` demands, and what it says that it has checked.

use serde_json::{Value, json};

use super::{released::fixtures, *};

/// The user's `p.masm`, and a proof from elsewhere that it turns 3 and 5 into 15. With the hash.
fn received(flags: &str) -> (Folder, String) {
    let program = ("p.masm", "begin mul end");
    let sender = Folder::with(&[program, ("p.inputs", r#"{ "operand_stack": [3, 5] }"#)]);
    let hash = hash_in(&sender.succeed(&format!("prove p.masm {flags}"))).to_owned();
    let folder = Folder::with(&[program]);
    fs::copy(sender.path("p.proof"), folder.path("sent.proof")).unwrap();
    (folder, hash)
}

fn report(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("{line} --json"))).unwrap()
}

#[track_caller]
fn warnings(folder: &Folder, line: &str) -> String {
    String::from_utf8(folder.command(line).assert().success().get_output().stderr.clone()).unwrap()
}

#[test]
fn a_hash_and_a_proof_give_the_whole_statement() {
    let (folder, hash) = received("");
    let line = format!("verify -h {hash} -p sent.proof");
    let (text, report) = (folder.succeed(&line), report(&folder, &line));
    let (conjectured, proven) = (&report["conjectured_bits"], &report["proven_bits"]);
    for part in [
        &format!("Program hash: {hash}\nKernel procedures: 0\nInput: [5, 3, 0, "),
        "\nOutput: [15, 0, ",
        &format!("\nSecurity: {conjectured} bits, conjectured ({proven} proven)\n"),
    ] {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(report["input_stack"].as_array().unwrap()[..3], ["5", "3", "0"]);
    assert_eq!(report["stack"][0], "15");
    assert_eq!((&report["inputs"], &report["outputs"]), (&Value::Null, &Value::Null));
    assert_eq!((&report["kernel"], &report["format_version"]), (&json!([]), &json!(2)));
    assert!(&report["security_bits"] == conjectured && proven.as_u64() < conjectured.as_u64());
    assert_eq!(warnings(&folder, &line), "");
    folder
        .fail(&format!("verify -h {} -p sent.proof", hex_word(1)), &format!("program {hash}, not"));
}

#[test]
fn the_users_files_are_demands_and_the_senders_are_not() {
    let (folder, hash) = received("");
    folder.write("sent.inputs", r#"{ "operand_stack": [3, 5] }"#);
    folder.write("sent.outputs", r#"{ "stack": [15] }"#);
    let by_hash = format!("verify -h {hash} -p sent.proof");
    let deeper = json!({ "stack": ([[15].as_slice(), &[0; 16]].concat()) }).to_string();
    for (file, flag, text, difference) in [
        (
            "p.inputs",
            "-i",
            r#"{ "operand_stack": [4, 5] }"#,
            "1 from the top is 3, but should be 4",
        ),
        ("p.outputs", "-o", r#"{ "stack": [8] }"#, "0 from the top is 15, but should be 8"),
        ("p.outputs", "-o", &deeper, "16 from the top is absent, but should be 0"),
    ] {
        folder.write(file, text);
        assert!(folder.fail("verify p.masm -p sent.proof", difference).contains(file));
        folder.fail(&format!("{by_hash} {flag} {file}"), difference);
        folder.succeed(&format!("verify p.masm -p sent.proof {flag} sent.{}", &file[2..]));
        fs::remove_file(folder.path(file)).unwrap();
    }
    folder.fail(&format!("{by_hash} -o absent"), "cannot read absent");

    assert_eq!(warnings(&folder, &by_hash), "");
    folder.write("sent.outputs", r#"{ "stack": [8] }"#);
    assert_eq!(report(&folder, &by_hash)["stack"][0], "15");
    assert_eq!(warnings(&folder, &by_hash), "warning: sent.outputs is not what the proof shows\n");
}

#[test]
fn the_kernel_is_always_a_demand() {
    let folder = Folder::with(&[("p.masm", "begin mul end"), ("k.masm", "export.f neg end")]);
    let hash = hash_in(&folder.succeed("prove p.masm -k k.masm")).to_owned();
    let kernel = &report(&folder, "verify p.masm -k k.masm")["kernel"][0];
    let kernel = kernel.as_str().unwrap();
    assert!(folder.succeed("verify p.masm -k k.masm").contains(&format!(": 1\n  {kernel}\n")));
    for line in ["verify p.masm", &format!("verify -h {hash} -p p.proof")] {
        folder.fail(line, &format!("procedure 0 is {kernel}, but should be absent"));
    }
    folder.fail("verify p.proof", "-p p.proof -k KERNEL");
}

#[test]
fn a_proof_alone_is_no_verdict() {
    let (folder, hash) = received("");
    let command = format!("verify -h {hash} -p sent.proof");
    for line in ["verify sent.proof", "verify -p sent.proof", "verify sent.proof -p sent.proof"] {
        folder.fail(line, &format!("miden {command}\n"));
        folder.command(line).assert().stdout("");
    }
    folder.succeed(&command);
    folder.fail("verify", "required");
    fs::copy(folder.path("sent.proof"), folder.path("a;b'.proof")).unwrap();
    folder.fail("verify a;b'.proof", r"-p 'a;b'\''.proof'");
    fixtures().fail("verify plain.proof", "miden verify PROGRAM -p plain.proof");
}

#[test]
fn the_floor_counts_the_bits_that_were_asked_for() {
    let (folder, _) = received("");
    let line = "verify p.masm -p sent.proof";
    let found = report(&folder, line);
    for (flag, key) in [("", "conjectured_bits"), ("--proven", "proven_bits")] {
        let bits = found[key].as_u64().unwrap();
        folder.succeed(&format!("{line} {flag} --min-security {bits}"));
        let higher = format!("{line} {flag} --min-security {}", bits + 1);
        folder.fail(&higher, &format!("`--min-security {bits}`"));
    }
    folder.fail(&format!("{line} --proven"), "96");
    folder.fail(&format!("{line} --min-security many"), "invalid value");

    let (folder, _) = received("-s 128bits-proven");
    assert_eq!(warnings(&folder, &format!("{line} --proven --min-security 128")), "");
}

#[test]
fn prove_inspect_and_verify_agree_on_both_figures() {
    let folder = Folder::with(&[("p.masm", "begin mul end")]);
    for preset in ["96bits", "128bits-proven"] {
        let proved = report(&folder, &format!("prove p.masm -s {preset}"));
        for line in ["inspect p.proof", "verify p.masm"] {
            let found = report(&folder, line);
            for key in ["security_bits", "conjectured_bits", "proven_bits"] {
                assert_eq!(found[key].as_u64().unwrap(), proved[key], "{line}: {key}");
            }
        }
    }
    assert!(folder.succeed("prove --help").contains("128bits-proven"));
}

#[test]
fn a_proof_of_format_1_finds_its_files_only_if_the_user_has_none() {
    let folder = fixtures();
    fs::copy(folder.path("plain.masb"), folder.path("mine.masb")).unwrap();
    let line = "verify mine.masb -p plain.proof";
    let found = report(&folder, line);
    assert_eq!([&found["inputs"], &found["outputs"]], ["plain.inputs", "plain.outputs"]);
    assert_eq!(found["format_version"], 1);
    let bits = &found["security_bits"];
    assert!(warnings(&folder, line).contains(&format!("only {bits} bits")));
    assert_eq!(&report(&folder, "inspect plain.proof")["security_bits"], bits);
    folder.fail(&format!("{line} --min-security 96"), &format!("`--min-security {bits}`"));

    for (file, text) in
        [("mine.inputs", r#"{"operand_stack":[9]}"#), ("mine.outputs", r#"{"stack":[9]}"#)]
    {
        folder.write(file, text);
        assert!(folder.fail(line, "does not verify").contains(file));
        fs::remove_file(folder.path(file)).unwrap();
    }
    fs::remove_file(folder.path("plain.outputs")).unwrap();
    folder.fail(line, "carries no statement");
}

#[test]
fn the_library_demands_96_bits_unless_it_is_told_otherwise() {
    use septet::{DemandError, Demands, Proof, StackInputs, StackOutputs, VerifyError};

    let folder = fixtures();
    let found = report(&folder, "verify plain.masb");
    let values = |key: &str| {
        let cells = found[key].as_array().unwrap().iter();
        Vec::from_iter(cells.map(|cell| cell.as_str().unwrap().parse::<u64>().unwrap()))
    };
    let program = septet::compiled::decode(&fs::read(folder.path("plain.masb")).unwrap()).unwrap();
    let proof = Proof::from_bytes(&fs::read(folder.path("plain.proof")).unwrap()).unwrap();
    assert_eq!(Demands::of(&program).verify(&proof), Err(DemandError::NoStatement));

    let demands = Demands::of(&program)
        .with_inputs(StackInputs::new(values("input_stack").into_iter().rev()).unwrap())
        .with_outputs(StackOutputs::new(values("stack")).unwrap());
    let refusal = demands.verify(&proof).unwrap_err();
    assert!(matches!(refusal, DemandError::Verify(VerifyError::TooWeak { floor: 96, .. })));
    let verdict = demands.with_min_security(60).verify(&proof).unwrap();
    assert_eq!(found["security_bits"], verdict.verified.security_bits);
}

#[test]
fn a_sender_cannot_choose_the_old_meaning_of_caller() {
    let (folder, line) = (fixtures(), "verify caller.masm -k caller_kernel.masm");
    folder.succeed("run caller.masm -k caller_kernel.masm -o new.outputs");
    assert_ne!(folder.read("new.outputs"), folder.read("caller.outputs"));
    assert!(report(&folder, line)["proven_bits"].as_u64() >= Some(100));
    assert!(warnings(&folder, line).contains("who made a `dyncall`"));
    for flag in ["--min-security 96", "--proven"] {
        folder.fail(&format!("{line} {flag}"), "who made a `dyncall`");
    }
}
