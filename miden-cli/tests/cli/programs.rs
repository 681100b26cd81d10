//! `run`, `compile` and `bundle` on good input.

use septet::{
    Felt, Word,
    merkle::{MerkleTree, smt::SimpleSmt},
};
use serde_json::{Value, json};

use super::*;

fn word(first: u8) -> Word {
    [first.into(), 0, 0, 0].map(Felt::new)
}

fn root_of<const N: usize>(leaves: [u16; N]) -> [u64; 4] {
    MerkleTree::new(leaves.map(|leaf| [leaf, 0, 0, 0].into())).unwrap().root().into()
}

#[test]
fn the_examples_give_their_results() {
    assert!(
        example("fibonacci").succeed("run p.masm").contains("Output: [2880067194370816120, 0,")
    );
    assert!(example("factors").succeed("run p.masm -n 2").contains("Output: [0, 0] and 14 more\n"));
    let mut root = root_of([100, 200, 325, 400]);
    root.reverse();
    assert!(example("ledger").succeed("run p.masm -n 4").contains(&format!("Output: {root:?}")));
}

#[test]
fn run_takes_the_flags_of_miden_vm() {
    let stack: Vec<String> = (1..=18).map(|value| value.to_string()).collect();
    let inputs = json!({ "operand_stack": stack }).to_string();
    let folder = Folder::with(&[("p.masm", "begin add end"), ("other.json", &inputs)]);
    let printed = folder.succeed("run -a p.masm -i other.json -o out.json -n 2 -e 64 -m 3 -t");
    assert!(printed.contains("Output: [35, 16] and 15 more\nVM cycles: 3\n"), "{printed}");

    let outputs: Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    let expected: Vec<String> =
        [35].into_iter().chain((1..=16).rev()).map(|v| v.to_string()).collect();
    assert_eq!(outputs["stack"], json!(expected));
    folder.fail("run -a p.masm --max-cycles 2", "limit of 2 cycles");
}

#[test]
fn every_form_of_advice_reaches_the_program() {
    let full = root_of([1, 2]);
    let partial = root_of([3, 4]);
    let sparse: [u64; 4] =
        SimpleSmt::<64>::with_leaves([(1 << 40, word(5).into())]).unwrap().root().into();
    let leaf = |[a, b, c, d]: [u64; 4], index: u64, depth: u8| {
        format!("push.{a}.{b}.{c}.{d}.{index}.{depth} mtree_get drop drop drop movdn.4 dropw")
    };
    let source = format!(
        "begin {} {} {} push.6.0.0.0 adv.push_mapval dropw adv_push.3 end",
        leaf(full, 1, 1),
        leaf(partial, 0, 1),
        leaf(sparse, 1 << 40, 64),
    );
    let inputs = json!({
        "operand_stack": [],
        "advice_stack": ["9"],
        "advice_map": { hex_word(6): [7, "8"] },
        "merkle_store": [
            { "merkle_tree": [hex_word(1), hex_word(2)] },
            { "partial_merkle_tree": [[[1, 0], hex_word(3)], [[1, 1], hex_word(4)]] },
            { "partial_merkle_tree": [] },
            { "sparse_merkle_tree": [[1u64 << 40, hex_word(5)]] },
        ],
    });
    let folder = Folder::with(&[("p.masm", &source), ("p.inputs", &inputs.to_string())]);
    assert!(folder.succeed("run p.masm -n 7").contains("Output: [9, 8, 7, 5, 3, 2, 0]"));
}

#[test]
fn tracing_and_debugging_print_only_on_request() {
    let source = "proc.f.2 push.5 loc_store.1 debug.local end
        begin trace.7 push.9 dup mem_store.3 debug.stack.1 debug.mem.0.4294967295 exec.f end";
    let folder = Folder::with(&[("p.masm", source)]);
    assert!(folder.succeed("run p.masm").starts_with("Program hash"));
    assert!(folder.succeed("run p.masm --tracing").starts_with("Trace 7 before cycle"));
    let printed = folder.succeed("run p.masm --debug");
    for line in [" 0: 9\n", " 3: [9, 0, 0, 0]\n", " 0: [0, 0, 0, 0]\n", " 1: [5, 0, 0, 0]\n"] {
        assert!(printed.contains(line), "{printed}");
    }
}

#[test]
fn miden_log_turns_on_the_log() {
    let folder = example("fibonacci");
    folder.command("run p.masm").assert().success().stderr("");
    let output = folder.command("run p.masm").env("MIDEN_LOG", "info").output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains(" cycles in "));
}

#[test]
fn a_bundled_library_is_linked_and_compiled_in() {
    let folder = Folder::with(&[
        ("shapes/square/area.masm", "export.of dup mul end"),
        ("p.masm", "use.shapes::square::area begin push.7 exec.area::of end"),
    ]);
    folder.succeed("bundle shapes");
    folder.succeed("bundle -n shapes -v 1.2.3 shapes");
    folder.fail("run p.masm", "shapes::square::area");
    assert!(folder.succeed("run p.masm -l shapes/out.masl").contains("Output: [49,"));

    let compiled = folder.succeed("compile -a p.masm -l shapes/shapes.masl");
    let printed = folder.succeed("run p.masb");
    assert!(printed.contains("Output: [49,"));
    assert_eq!(hash_in(&printed), hash_in(&compiled));
    folder.fail("run p.masb -l shapes/out.masl", "already holds its libraries");
}

#[test]
fn a_kernel_answers_syscalls() {
    let folder =
        Folder::with(&[("k.masm", "export.next add.1 end"), ("p.masm", "begin syscall.next end")]);
    assert!(folder.succeed("run p.masm --kernel k.masm").contains("Output: [1,"));
    folder.fail("run p.masm", "next");
}

#[test]
fn a_byte_order_mark_is_skipped_in_every_text_file() {
    let folder = Folder::with(&[
        ("lib/m.masm", "\u{feff}export.twice dup add end\r\n"),
        ("k.masm", "\u{feff}export.next add.1 end"),
        ("p.masm", "\u{feff}use.lib::m\r\nbegin exec.m::twice swap drop swap.1 syscall.next end"),
        ("p.inputs", "\u{feff}{\"operand_stack\": [\"5\", \"0\", \"4\"]}"),
    ]);
    folder.succeed("bundle lib");
    assert!(folder.succeed("run p.masm -k k.masm -l lib/out.masl").contains("Output: [6, 8,"));
}
