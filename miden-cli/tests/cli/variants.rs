//! Files as people save them give the result of a clean file.

use serde_json::json;

use super::*;

const SOURCE: &str =
    "# Café, 5 €\nproc.twice # doubles\n  dup add\nend\nbegin\n  exec.twice add\nend\n";
const MODULE: &str = "# Café\nexport.twice # doubles\n  dup add\nend\n";
const INPUTS: &str = "{\n  \"operand_stack\": [\"2\", \"20\"]\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let (marked, unbroken) = (format!("\u{feff}{text}"), text.replace(' ', "\u{a0}"));
    vec![
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows_1252(text),
        windows_1252(&unbroken),
        marked.into(),
        unbroken.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
    ]
}

/// The report of a run, without its time.
fn result(folder: &Folder, arguments: &str) -> String {
    folder.succeed(&format!("run {arguments}")).split("Time").next().unwrap().into()
}

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    let caller = "use.own::m begin exec.m::twice add end";
    let folder = Folder::with(&[("p.masm", SOURCE), ("p.inputs", INPUTS), ("q.masm", caller)]);
    let clean = result(&folder, "p.masm");
    assert!(clean.contains("[42, 0"));
    for ((source, inputs), module) in
        variants(SOURCE).into_iter().zip(variants(INPUTS)).zip(variants(MODULE))
    {
        folder.write("p.masm", source);
        folder.write("p.inputs", inputs);
        folder.write("own/m.masm", module);
        assert_eq!(result(&folder, "p.masm"), clean);
        assert_eq!(result(&folder, "q.masm -i p.inputs -l own"), clean);
    }
}

#[test]
fn lines_are_counted_in_every_variant() {
    let folder = Folder::with(&[]);
    for source in variants("begin\n  nop\n  assert\nend") {
        folder.write("p.masm", source);
        folder.fail("run p.masm", "p.masm:3");
    }
}

#[test]
fn what_is_no_text_is_named() {
    let folder = Folder::with(&[]);
    folder.write("p.masm", b"\xff\xfe\0\0b\0\0\0");
    folder.fail("run p.masm", "not text in UTF-8, UTF-16 or Windows-1252");
    folder.write("p.masm", b"\xff\xfe\n\0b");
    folder.fail("run p.masm", "line 2 is not UTF-16LE");
}

#[test]
fn numbers_are_read_however_they_are_spelt() {
    let folder = Folder::with(&[("p.masm", "begin nop end")]);
    let stack = json!([42, "42", "0x2a", "0X2A", " 42 ", "00042", "0x000000000000002a\u{a0}"]);
    folder.write("p.inputs", json!({ "operand_stack": stack }).to_string());
    assert!(result(&folder, "p.masm").contains("[42, 42, 42, 42, 42, 42, 42, 0"));

    for exact in [septet::MODULUS - 1, (1 << 53) + 1, 10u64.pow(18)] {
        folder.write("p.inputs", json!({ "operand_stack": [exact] }).to_string());
        assert!(result(&folder, "p.masm").contains(&format!("[{exact}, 0")));
    }
}

#[test]
fn a_rounded_number_is_refused() {
    let folder = Folder::with(&[("p.masm", "begin nop end")]);
    for number in ["18446744069414584000", "9007199254740992", "1.8446744069414584e19", "1e3"] {
        folder.write("p.inputs", format!("{{ \"operand_stack\": [{number}] }}"));
        folder.fail("run p.masm", "write the exact digits in quotes");
    }
}

#[test]
fn a_missing_or_null_section_is_empty_and_a_misspelt_one_is_named() {
    let folder = Folder::with(&[("p.masm", "begin add.1 end")]);
    let nulls = json!({
        "operand_stack": null, "advice_stack": null, "advice_map": null, "merkle_store": null
    });
    for inputs in [json!({}), nulls, json!({ "operand_stack": [], "comment": "none" })] {
        folder.write("p.inputs", inputs.to_string());
        assert!(result(&folder, "p.masm").contains("[1, 0"));
    }
    for key in ["operand_stak", "operandStack", "stack"] {
        folder.write("p.inputs", json!({ key: [1] }).to_string());
        folder.fail("run p.masm", &format!("{key:?}; did you mean \"operand_stack\"?"));
    }
    folder.write("p.inputs", "{ “operand_stack”: [] }");
    folder.fail("run p.masm", "in place of “ and ”");
}

#[test]
fn a_word_or_a_hash_needs_no_prefix_and_has_no_case() {
    let spellings = |hex: &str| {
        [hex.into(), hex.to_uppercase(), format!("0x{hex}"), format!("0X{}", hex.to_uppercase())]
    };
    let folder = Folder::with(&[("p.masm", "begin push.171.0.0.0 adv.push_mapval adv_push.1 end")]);
    for key in spellings(&hex_word(171)[2..]) {
        folder.write("p.inputs", json!({ "advice_map": { key: [77] } }).to_string());
        assert!(result(&folder, "p.masm").contains("[77, 0"));
    }
    for hash in spellings(hash_in(&folder.succeed("prove p.masm"))) {
        folder.succeed(&format!("verify -h {hash} -p p.proof"));
    }
}
