//! Running, proving and verifying RISC-V guests.

mod elf;
mod tools;

use serde_json::{Value, json};

use self::elf::*;
use super::*;

const WIDE: &str = "[app_vm_config.rv32i]\n[app_vm_config.system.config]\nnum_public_values = 64";

fn guest(bytes: Vec<u8>) -> Folder {
    let folder = Folder::with(&[]);
    folder.write("p.elf", bytes);
    folder
}

/// Reveals the length of its first item, and then the item's first word.
fn echo() -> Folder {
    let word = |offset| [store_hint(A0), load(A1, 256), reveal(A1, offset)];
    guest(elf(&[&[HINT_INPUT, set(A0, 256)][..], &word(0), &word(4), &[terminate(0)]].concat()))
}

fn printer(text: &str, exit_code: u32) -> Folder {
    let code = &[set(A0, DATA), set(A1, text.len() as u32), print(A0, A1), terminate(exit_code)];
    guest(Elf { code, data: text.as_bytes(), ..Elf::default() }.bytes())
}

fn padded(digits: &str) -> String {
    format!("{digits:0<64}")
}

fn report(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("{line} --json"))).unwrap()
}

#[test]
fn each_kind_of_item_arrives() {
    let folder = echo();
    folder.write("in/data.bin", [9, 8, 7]);
    for (item, output) in [
        (json!("0x01aabb"), "02000000aabb"),
        (json!("02aa000000bb000000"), "02000000aabb"),
        (json!({"text": "a\u{a0}"}), "0300000061c2a0"),
        (json!({"file": "data.bin"}), "03000000090807"),
        (json!(258), "080000000201"),
        (json!({"u64": "0xffffffffffffffff"}), "08000000ffffffff"),
        (json!({"u32": 258}), "040000000201"),
    ] {
        folder.write("in/x.json", json!({"input": [item]}).to_string());
        assert_eq!(report(&folder, "run p.elf -i in/x.json -o out")["output"], padded(output));
        let written: Value = serde_json::from_str(&folder.read("out")).unwrap();
        assert_eq!(written, json!({"output": padded(output)}));
    }
}

#[test]
fn bad_items_are_refused() {
    let folder = echo();
    folder.write("data", "kept");
    for (inputs, cause) in [
        (json!({"input": ["0xaabb"]}), "input[0]: expected \"0x01\""),
        (json!({"input": [1, "0x01a"]}), "input[1]: \"0x01a\" is not pairs of hex digits"),
        (json!({"input": ["0x0200010000"]}), "each below 256"),
        (json!({"input": [{"u32": 1u64 << 32}]}), "from 0 to 2^32 - 1"),
        (json!({"input": [1.5]}), "from 0 to 2^64 - 1"),
        (json!({"input": [{"text": "a", "file": "b"}]}), "input[0]: expected"),
        (json!({"input": [{"file": "absent"}]}), "cannot read absent"),
        (json!({"input": [{"file": "data"}]}), "also uses it for something else"),
        (json!({"operand_stack": []}), "expected `input`"),
        (json!({"input": []}), "all 0 have been read"),
    ] {
        folder.write("p.inputs", inputs.to_string());
        let output = if cause.contains("uses") { "data" } else { "out" };
        folder.fail(&format!("run p.elf -o {output}"), cause);
    }
}

#[test]
fn the_configuration_is_part_of_the_program() {
    let folder = guest(elf(&[set(A0, 7), reveal(A0, 60), terminate(0)]));
    folder.fail("run p.elf", "its output has 32 bytes");
    folder.write("wide.toml", WIDE);
    let named = report(&folder, "run p.elf --config wide.toml");
    assert_eq!(named["output"], format!("{:0>128}", "07000000"));
    assert_ne!(named["program_hash"], report(&folder, "inspect p.elf")["program_hash"]);

    folder.write("openvm.toml", WIDE);
    assert_eq!(report(&folder, "compile p.elf")["program_hash"], named["program_hash"]);
    folder.fail("run p.elf -o openvm.toml", "also uses it");
    for (text, cause) in [
        ("num_public_values = 64", "belongs under [app_vm_config.system.config]"),
        (&WIDE.replace("64", "48"), "power of two"),
        (&WIDE.replace("64", "-1"), "a count of bytes"),
        ("\n[oops", "openvm.toml: line 2"),
    ] {
        folder.write("openvm.toml", text);
        folder.fail("run p.elf", cause);
    }

    let stored = report(&folder, "run p.masb");
    assert_eq!(stored["program_hash"], named["program_hash"]);
    assert_eq!(stored["output"], named["output"]);
    folder.fail("run p.masb --config wide.toml", "only an ELF file");
    folder.fail("run p.masb -k p.elf", "no libraries and no kernel");
}

#[test]
fn a_compiled_guest_has_a_fixed_format() {
    let file = elf(&[terminate(0)]);
    let folder = guest(file.clone());
    folder.succeed("compile p.elf -o stored");
    let config = b"[app_vm_config.system.config]\nnum_public_values = 32\n";
    let body = [b"\xffSEPTRV32\x01", &[config.len() as u8, 0, 0, 0][..], config, &file].concat();
    let bytes = [&body, &blake3::hash(&body).as_bytes()[..]].concat();
    assert_eq!(fs::read(folder.path("stored")).unwrap(), bytes);
    folder.fail("run p.elf -o stored", "it is a compiled program");

    for (at, cause) in [(9, "format version 0"), (100, "damaged")] {
        let mut changed = bytes.clone();
        changed[at] ^= 1;
        folder.write("changed", changed);
        folder.fail("run changed", cause);
    }
}

#[test]
fn the_verifier_chooses_what_is_checked() {
    let folder = echo();
    folder.write("p.inputs", r#"{"input": ["0x01aa"]}"#);
    folder.write("sent/x.outputs", json!({"output": padded("ff")}).to_string());
    let proved = report(&folder, "prove p.elf -p sent/x.proof");
    let (hash, output) = (proved["program_hash"].as_str().unwrap(), padded("01000000aa"));
    assert_eq!(proved["output"], output);

    let by_hash = format!("verify -h {hash} -p sent/x.proof");
    let shown = folder.converse(&by_hash, "");
    assert!(shown.contains(&format!("\nOutput: {output}\n")), "{shown}");
    assert!(shown.contains("sent/x.outputs is not what the proof shows"), "{shown}");
    folder.fail(&format!("{by_hash} -o sent/x.outputs"), "byte 0 is 1, but should be 255");
    folder.fail(&format!("{by_hash} -i p.inputs"), "no part of what a proof shows");
    folder.fail(&format!("{by_hash} --config p.inputs"), "cannot be used with");
    folder.fail("verify sent/x.proof", &format!("miden verify -h {hash}"));

    folder.write("p.inputs", "never read");
    let verdict = report(&folder, "verify p.elf -p sent/x.proof");
    assert_eq!((&verdict["output"], &verdict["outputs"]), (&json!(output), &json!("p.outputs")));
    folder.write("p.outputs", json!({"output": "01000000aa"}).to_string());
    folder.fail("verify p.elf -p sent/x.proof", "byte 5 is 0, but should be absent");
    folder.write("p.outputs", r#"{"stack": []}"#);
    folder.fail("verify p.elf -p sent/x.proof", "missing field `output`");

    folder.succeed("compile p.elf -o stored");
    folder.succeed("verify stored -p sent/x.proof");
    folder.write("wide.toml", WIDE);
    folder.write("q.masm", "begin nop end");
    folder.fail("verify q.masm -p sent/x.proof", "the proof is for the program");
    fs::remove_file(folder.path("p.outputs")).unwrap();
    folder.fail("verify p.elf --config wide.toml -p sent/x.proof", "the proof is for the program");

    let claimed = report(&folder, "inspect sent/x.proof");
    for key in ["program_hash", "output", "cycles", "conjectured_bits", "proven_bits"] {
        assert_eq!(claimed[key], verdict[key], "{key}");
    }
}

#[test]
fn what_a_guest_prints_cannot_pass_for_a_result() {
    let folder = printer("a\nOutput: ff\r\x1b[2J\u{202e}\n{\"output\":1}", 0);
    let lines = "guest| a\nguest| Output: ff\u{fffd}\u{fffd}[2J\u{fffd}\nguest| {\"output\":1}\n";
    for command in ["run p.elf", "prove p.elf", "analyze p.elf"] {
        let text = folder.succeed(command);
        assert!(text.starts_with(&format!("{lines}Program hash: ")), "{text}");
    }
    let output = folder.command("run p.elf --json").output().unwrap();
    assert_eq!(String::from_utf8(output.stderr).unwrap(), lines);
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["output"], padded(""));
}

#[test]
fn a_panic_shows_its_message() {
    let folder =
        printer("hello\npanicked at src/main.rs:3:5:\nno such\nkey\x1b\nno such\nkey\x1b", 1);
    for command in ["run p.elf", "prove p.elf"] {
        let message = folder.fail(command, "exit code 1");
        for part in ["panic at src/main.rs:3:5:", "guest| no such", "guest| key\u{fffd}"] {
            assert_eq!(message.matches(part).count(), 1, "{message}");
        }
    }
}

#[test]
fn a_limit_names_its_flag() {
    let folder = guest(elf(&[STORE_A0_AT_256, call(0)]));
    folder.fail("run p.elf --max-cycles 9", "`--max-cycles N` raises");
    folder.fail("prove p.elf --max-cycles 9", "`--max-cycles N` raises");
    printer("long", 0).fail("run p.elf --max-hint-steps 3", "`--max-hint-steps N` raises");
}

#[test]
fn a_bad_elf_file_is_refused_with_advice() {
    let good = Elf { code: &[terminate(0)], data: b"data", ..Elf::default() }.bytes();
    let changed = |at: usize, bytes: &[u8]| {
        let mut file = good.clone();
        file[at..][..bytes.len()].copy_from_slice(bytes);
        file
    };
    let [code, data] = SEGMENT_HEADERS;
    let folder = guest(good.clone());
    folder.succeed("run p.elf");
    for (file, cause) in [
        (changed(18, &[62]), "another processor"),
        (changed(5, &[2]), "another processor"),
        (changed(4, &[2]), "64-bit"),
        (changed(36, &[1]), "compressed instructions"),
        (changed(36, &[4]), "floating-point"),
        (changed(16, &[3]), "statically linked"),
        (changed(24, &[2]), "entry point"),
        (changed(data + 8, &CODE.to_le_bytes()), "overlaps another"),
        (changed(code + 20, &u32::MAX.to_le_bytes()), "beyond the 512 MiB"),
        (good[..10].into(), "cut short"),
        (good[..60].into(), "cut short"),
        (good[..118].into(), "cut short"),
        (good[..good.len() - 1].into(), "cut short"),
    ] {
        folder.write("p.elf", file);
        for command in ["run", "prove", "verify", "compile", "inspect", "analyze", "debug"] {
            let message = folder.fail(&format!("{command} p.elf"), cause);
            assert!(message.contains("-march=rv32im"), "{message}");
        }
    }
}
