//! `prove` and `verify`.

use serde_json::{Value, json};

use super::*;

const REFUSED: &str = "does not verify";

#[test]
fn the_examples_prove_and_verify_with_default_names() {
    let files = files_in("examples").filter(|file| file.ends_with(".inputs"));
    for name in files.map(|file| file.replace("examples/", "").replace(".inputs", "")) {
        let folder = example(&name);
        let output =
            folder.command("prove p.masm").assert().success().stderr("").get_output().clone();
        let printed = String::from_utf8(output.stdout).unwrap();
        for part in ["VM cycles: ", "Time: ", " KiB in p.proof", "Security: 96 bits, conjectured"] {
            assert!(printed.contains(part), "{printed}");
        }
        assert!(folder.succeed("verify p.masm").contains("Verification complete"));
        folder.succeed(&format!("verify -p p.proof -h {}", hash_in(&printed)));
    }
}

#[test]
fn the_verifier_needs_no_advice_and_no_overflow_addresses() {
    let folder = example("factors");
    folder.succeed("prove -a p.masm -p elsewhere.bin");
    let inputs: Value = serde_json::from_str(&folder.read("p.inputs")).unwrap();
    folder.write("p.inputs", json!({ "operand_stack": inputs["operand_stack"] }).to_string());
    for outputs in [json!({ "stack": [] }), json!({ "stack": ["0"], "overflow_addrs": ["5"] })] {
        folder.write("p.outputs", outputs.to_string());
        folder.succeed("verify -a p.masm -p elsewhere.bin");
    }
}

#[test]
fn a_proof_shows_only_its_own_statement() {
    let values = |range: std::ops::Range<u32>| Vec::from_iter(range.map(|value| value.to_string()));
    let folder = Folder::with(&[
        ("p.masm", "begin syscall.next push.7 end"),
        ("p.inputs", &json!({ "operand_stack": values(1..20) }).to_string()),
        ("k.masm", "export.next add.1 end"),
        ("other.masm", "begin syscall.next push.7 nop swap swap end"),
        ("larger.masm", "export.next add.1 end export.more add.2 end"),
    ]);
    let printed = folder.succeed("prove p.masm --kernel k.masm");
    let by_hash = format!("verify -p p.proof --program-hash {}", hash_in(&printed));
    let verify = format!("{by_hash} --kernel k.masm");
    folder.succeed(&verify);

    folder.fail(&by_hash, REFUSED);
    folder.fail(&format!("{by_hash} --kernel larger.masm"), REFUSED);
    folder.fail("verify other.masm -p p.proof --kernel k.masm", REFUSED);
    for (file, field, flag) in [("p.inputs", "operand_stack", "-i"), ("p.outputs", "stack", "-o")] {
        for position in [0, 18] {
            let mut changed: Value = serde_json::from_str(&folder.read(file)).unwrap();
            changed[field][position] = json!("99");
            folder.write("changed", changed.to_string());
            folder.fail(&format!("{verify} {flag} changed"), REFUSED);
        }
    }
}

#[test]
fn each_option_reaches_the_proof() {
    use septet::{Preset::*, Proof, ProofOptions};

    let folder = Folder::with(&[("p.masm", "begin add end")]);
    for (flags, options, security) in [
        ("-s 128bits", ProofOptions::new(Bits128), "128 bits, conjectured"),
        ("--security 100bits-proven", ProofOptions::new(Bits100Proven), "bits, proven"),
        ("-s 128bits-proven", ProofOptions::new(Bits128Proven), "128 bits, proven"),
        ("--recursive", ProofOptions::new(Bits96).with_rpo(), "98 bits, conjectured"),
        ("--rpx", ProofOptions::new(Bits96).with_rpx(), "98 bits, conjectured"),
    ] {
        assert!(folder.succeed(&format!("prove p.masm {flags}")).contains(security), "{flags}");
        assert!(folder.succeed("verify p.masm").contains(security), "{flags}");
        let proof = Proof::from_bytes(&fs::read(folder.path("p.proof")).unwrap()).unwrap();
        assert_eq!(proof.options(), options);
    }
    folder
        .fail("prove p.masm -s 64bits", "choose 96bits, 128bits, 100bits-proven or 128bits-proven");
    folder.fail("prove p.masm --recursive --rpx", "cannot be used with");
}

#[test]
fn a_damaged_proof_or_claim_is_refused() {
    let folder = example("fibonacci");
    folder.succeed("prove p.masm");
    let proof = fs::read(folder.path("p.proof")).unwrap();
    let mut flipped = proof.clone();
    flipped[proof.len() / 2] ^= 1;
    for damaged in
        [&[][..], b"junk", &proof[..proof.len() - 1], &[&proof[..], &[0]].concat(), &flipped]
    {
        folder.write("bad.proof", damaged);
        folder.fail("verify p.masm -p bad.proof", "bad.proof");
    }
    folder.fail("verify p.masm -p absent.proof", "cannot read absent.proof");
    folder.fail("verify -p p.proof -h abc", "64 hex digits");
    folder.fail("verify -p p.proof", "required");
    folder.fail(&format!("verify -h {}", hex_word(1)), "--proof");
    folder.fail(&format!("verify p.masm -p p.proof -h {}", hex_word(1)), "cannot be used with");
    assert!(folder.succeed("verify --help").contains("-h, --program-hash"));

    folder.write("p.outputs", json!({ "stack": [septet::MODULUS.to_string()] }).to_string());
    folder
        .fail("verify p.masm", "p.outputs: 18446744069414584321 is at or above the field modulus");
}

#[test]
fn a_failed_proof_leaves_the_earlier_one() {
    let folder = example("fibonacci");
    folder.write("p.proof", "earlier");
    folder.write("p.outputs", "earlier");
    folder.fail("prove p.masm --max-cycles 100", "limit of 100 cycles");
    folder.fail("prove p.masm -o absent/out", "cannot write absent/out");
    folder.fail("prove p.masm -p absent/out", "cannot write absent/out");
    folder.fail("prove p.masm -o p.proof", "also uses it");
}
