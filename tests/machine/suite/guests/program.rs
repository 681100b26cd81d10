//! The ELF file, and the tree whose root is the program hash.

use std::collections::BTreeSet;

use septet_air::components::rv::{
    layout::{PAGE_BYTES, SETTINGS, VOID},
    messages::Node,
};
use septet_kit::guest::{DATA, GuestCase, TEXT, assemble, elf};
use septet_processor::{Guest, GuestConfig, GuestFault, riscv::NodeRow};

#[test]
fn the_program_hash_binds_code_entry_memory_and_output_size() {
    let code = assemble("add; terminate");
    let guest = |entry, data: (u32, bool, &[u32])| {
        Guest::from_elf(elf(entry, &[data, (TEXT, true, &code)])).unwrap()
    };
    let plain = guest(TEXT, (DATA, false, &code));
    let guests = [
        guest(TEXT + 4, (DATA, false, &code)),
        guest(TEXT, (DATA + 4, false, &code)),
        guest(TEXT, (DATA, true, &code)),
        guest(TEXT, (DATA, false, &code[..1])),
        plain.clone().with_config(GuestConfig::default().with_output_size(64).unwrap()),
        plain,
    ];
    let hashes = BTreeSet::from_iter(guests.iter().map(|guest| guest.hash().to_string()));
    assert_eq!(hashes.len(), guests.len());
}

#[test]
fn a_page_with_data_cannot_pass_for_empty() {
    let mut record = GuestCase::new(&format!("li x1 {DATA}; lw x2 x1")).lie(3, 0);
    let segment = &mut record.segments[0];
    (segment.accesses[0].old, segment.accesses[0].new) = (0, 0);
    segment.final_cells.last_mut().unwrap().value = 0;
    // It follows the two pages of the registers.
    (segment.pages[2].words, segment.pages[2].hashes) = Default::default();
    record.run().assert_refused_by(&["bus/Node"]);
}

#[test]
fn no_node_between_memory_and_the_settings_can_be_opened() {
    let honest = GuestCase::new("").with_faults(|_, _| {}).unwrap();
    let mut sealed_up_to = VOID;
    for (at, parent) in honest.segments[0].nodes.iter().enumerate() {
        let (height, digest) = (parent.node.height - 1, parent.children[1]);
        if parent.node.index != 0 || !(VOID..SETTINGS).contains(&(PAGE_BYTES << height)) {
            continue;
        }
        assert_eq!(PAGE_BYTES << height, sealed_up_to);
        sealed_up_to *= 2;

        let (mut record, node) = (honest.clone(), Node { height, index: 1, digest });
        let nodes = &mut record.segments[0].nodes;
        nodes[at].is_opened[1] = 1;
        nodes.insert(0, NodeRow { node, children: [[0; 4]; 2], is_opened: [0; 2] });
        let mut run = record.run();
        run.follow().assert_refused_by(&["bus/Compression"]);
        run.set("rv_tree.is_hashed", 0, 0).follow();
        run.assert_refused_by(&["rv_tree/empty_node_has_no_hash"]);
    }
    assert_eq!(sealed_up_to, SETTINGS);
}

#[test]
fn a_page_cannot_pass_for_a_node_or_move_to_another_place() {
    let honest = GuestCase::new("").with_faults(|_, _| {}).unwrap();
    // The page of the registers is opened as a node, whose child has the same index and hash.
    let mut deeper = honest.clone();
    let node = Node { height: 0, index: 0, digest: [0; 4] };
    deeper.segments[0].nodes.push(NodeRow { node, children: [[0; 4]; 2], is_opened: [1, 0] });
    deeper.run().assert_refused_by(&["bus/Node"]);

    let mut moved = honest;
    moved.segments[0].nodes.last_mut().unwrap().node.index = 1;
    moved.run().assert_refused_by(&["bus/Node"]);
}

#[test]
fn a_gap_between_code_segments_shifts_no_instruction() {
    let second = assemble("auipc x1; reveal x0 x1; terminate");
    let case = |first: &str| {
        GuestCase::of(&elf(TEXT, &[(TEXT + 40, true, &second), (TEXT, true, &assemble(first))]))
    };
    let run = case("jal x0 40").run();
    run.assert_accepted();
    assert_eq!(run.statement.revealed.unwrap()[..4], (TEXT + 40).to_le_bytes());
    let error = case("add").machine().run_to_the_end(&mut |_| {}).unwrap_err();
    assert_eq!(error.fault, GuestFault::NoCode(TEXT + 4));
}

#[test]
fn no_field_of_an_elf_file_causes_a_panic() {
    let file = GuestCase::new("").guest.elf().to_vec();
    let (headers, mut loaded) = (52 + 2 * 32, BTreeSet::new());
    for at in (0..headers).step_by(2) {
        for value in [0, 1, 3, TEXT + 2, (1 << 29) - 2, 1 << 29, 1 << 31, u32::MAX - 3, u32::MAX] {
            let mut file = file.clone();
            file[at..at + 4].copy_from_slice(&value.to_le_bytes());
            loaded.insert(Guest::from_elf(file).map(|guest| guest.hash()).is_ok());
        }
    }
    assert_eq!(loaded.len(), 2);
    assert!((0..file.len()).all(|length| Guest::from_elf(&file[..length]).is_err()));
}
