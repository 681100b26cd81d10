//! `miden inspect`

use std::fs;

use septet::Proof;
use serde_json::Value;

use super::{Folder, hash_in};

fn report(folder: &Folder, file: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("inspect --json {file}"))).unwrap()
}

/// A folder with `p.proof`, and what `prove` printed.
fn proved(flags: &str) -> (Folder, String) {
    let folder = Folder::with(&[("p.masm", "begin push.2 mul end")]);
    let printed = folder.succeed(&format!("prove p.masm {flags}"));
    (folder, printed)
}

#[test]
fn a_program_shows_its_blocks_and_op_bits() {
    let source = "
        proc.shared if.true add else push.2.3.4.5.6.7.8.9 dropw dropw swap swap end end
        begin exec.shared syscall.service exec.shared end";
    let folder = Folder::with(&[("p.masm", source), ("k.masm", "export.service neg end")]);
    let listing = folder.succeed("inspect p.masm -k k.masm");
    insta::assert_snapshot!(listing);
    assert_eq!(hash_in(&listing), hash_in(&folder.succeed("compile p.masm -k k.masm -o bare")));
    assert_eq!(folder.succeed("inspect bare"), listing);
}

#[cfg(unix)]
#[test]
fn a_program_may_come_through_a_pipe() {
    let folder = Folder::with(&[("p.masm", "begin mul.7 end")]);
    let mut piped = assert_cmd::Command::from_std(folder.command("inspect /dev/stdin"));
    let listing = piped.write_stdin(folder.read("p.masm")).unwrap().stdout;
    assert_eq!(
        hash_in(str::from_utf8(&listing).unwrap()),
        hash_in(&folder.succeed("inspect p.masm"))
    );
}

#[test]
fn a_program_as_json() {
    let folder = Folder::with(&[("p.masm", r#"proc."<é>" mul.7 end begin call."<é>" end"#)]);
    insta::assert_snapshot!(folder.succeed("inspect p.masm --json"));
}

#[test]
fn deep_and_shared_trees_stay_small() {
    let chain: String =
        (1..5000).map(|n| format!("proc.p{n} while.true exec.p{} end end\n", n - 1)).collect();
    let source = format!("proc.p0 add end {chain} begin repeat.1024 exec.p4999 end end");
    let folder = Folder::with(&[("p.masm", &source)]);
    assert_eq!(report(&folder, "p.masm")["blocks"].as_array().unwrap().len(), 5000 + 10);
    assert!(folder.succeed("inspect p.masm").lines().all(|line| line.len() < 120));
}

#[test]
fn a_library_shows_its_exports() {
    let folder = Folder::with(&[
        ("lib/a.masm", "proc.hidden add end export.sum exec.hidden end"),
        ("lib/b/c.masm", r#"use.demo::a export.a::sum->total export."<é>" mul end"#),
    ]);
    folder.succeed("bundle lib -n demo -v 1.2.3 -o bare");
    insta::assert_snapshot!(
        folder.succeed("inspect bare") + &folder.succeed("inspect bare --json")
    );
}

#[test]
fn a_proof_shows_its_tables() {
    insta::assert_snapshot!(proved("").0.succeed("inspect p.proof"));
}

#[test]
fn a_proof_agrees_with_its_prover() {
    let (folder, printed) = proved("-s 100bits-proven");
    let report = report(&folder, "p.proof");
    assert!(printed.contains(&format!("VM cycles: {}\n", report["cycles"])));
    assert!(printed.contains(&format!("Security: {} bits, proven", report["security_bits"])));
    assert_eq!(report["bytes"], fs::metadata(folder.path("p.proof")).unwrap().len());
    assert_eq!(report["kind"], "proof");
    assert_eq!(report["preset"], "100bits-proven");
    assert_eq!(report["verified"], false);
}

#[test]
fn damaged_files_are_refused() {
    let (folder, _) = proved("");
    let bytes = fs::read(folder.path("p.proof")).unwrap();
    let refusal = |file: &[u8]| {
        folder.write("bad", file);
        folder.fail("inspect bad", "bad")
    };
    let forgeries: [fn(&mut Proof); 6] = [
        |proof| proof.tables.clear(),
        |proof| proof.tables[0].header.instances[0].carried.clear(),
        |proof| proof.tables[0].header.instances.reverse(),
        |proof| proof.tables[0].header.height = 1,
        |proof| {
            proof.tables.insert(0, proof.tables[0].clone());
            proof.tables[0].header.instances.clear();
        },
        |proof| {
            let stark = &mut proof.tables[0].stark;
            (stark.openings, stark.trace_frame, stark.composition_frame) = Default::default();
            (stark.remainder, stark.commitments) = Default::default();
        },
    ];
    let forged = forgeries.map(|forge| {
        let mut proof = Proof::from_bytes(&bytes).unwrap();
        forge(&mut proof);
        refusal(&proof.to_bytes())
    });
    let cut = [&bytes[..100], b"SEPTMASL\x01\0\0\0", b"\xffSEPTMASB\x01"].map(refusal);
    insta::assert_snapshot!(forged.concat() + &cut.concat());
}
