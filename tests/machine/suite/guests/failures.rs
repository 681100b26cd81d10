//! What the interpreter refuses has no proof.

use septet_air::components::rv::{
    layout::{MEMORY, OUTPUTS, PAGE_BYTES},
    messages::Cell,
};
use septet_kit::{
    Run,
    guest::{GuestCase, TEXT},
};
use septet_processor::{
    GuestFault::{self, *},
    riscv::Machine,
};

fn fault(source: &str) -> GuestFault {
    GuestCase::new(source).machine().run_to_the_end(&mut |_| {}).unwrap_err().fault
}

/// The run in which an instruction accesses `address` through `x1`, though the interpreter refuses.
fn reaching(instruction: &str, address: u32) -> Run {
    const DECOY: u64 = 16;
    let source = format!("li x1 {address}; {instruction}");
    assert!(matches!(fault(&source), Misaligned { .. } | Address(_) | Output { .. }));
    let swap = |machine: &mut Machine, _| match machine.cycles() {
        2 => machine.registers[1] = DECOY as u32,
        3 => machine.registers[1] = address,
        _ => {}
    };
    let mut record = GuestCase::new(&source).with_faults(swap).unwrap();
    let (segment, address) = (&mut record.segments[0], u64::from(address));
    (segment.steps[2].result, segment.steps[3].found[0]) = (address, address);
    segment.accesses[0].address = address;

    let base = if instruction.starts_with("reveal") { OUTPUTS } else { MEMORY };
    let is_narrow = matches!(&instruction[..2], "lb" | "lh" | "sb" | "sh");
    let word = if is_narrow { address & !3 } else { address };
    if word != DECOY {
        segment.final_cells.retain(|cell| cell.address != MEMORY + DECOY);
        let time = segment.accesses[0].time;
        segment.final_cells.push(Cell { address: base + word, time, value: 0 });
        segment.refreshes.iter_mut().for_each(|output| output.old_time = 0);
        let decoys = segment.pages.iter_mut().filter(|page| page.index == MEMORY / PAGE_BYTES);
        decoys.for_each(|page| page.used = 0);
    }
    record.run()
}

#[test]
fn an_address_that_is_misaligned_or_out_of_range_has_no_first_cell() {
    let memory = ["lw x0 x1", "sw x0 x1"].map(|each| (each, MEMORY, vec![17, 18, 1 << 29, !3]));
    let narrow = ["lb x0 x1", "sh x0 x1"].map(|each| (each, MEMORY, vec![1 << 29, !3]));
    let output = [("reveal x1 x0", OUTPUTS, vec![18, 32, !3])];
    for (instruction, base, addresses) in memory.into_iter().chain(narrow).chain(output) {
        for address in addresses {
            let objections = reaching(instruction, address).objections();
            assert!(objections.keys().eq(["bus/Cell"]), "{instruction}: {objections:?}");
            let first_cell = format!("[{}, 0, 0]", base + u64::from(address));
            assert!(objections["bus/Cell"].starts_with(&first_cell), "{objections:?}");
        }
    }
}

#[test]
fn a_half_at_an_odd_address_is_refused() {
    for instruction in ["lh x2 x1", "lhu x0 x1", "sh x0 x1"] {
        reaching(instruction, 17).assert_refused_by(&["rv_narrow/half_is_aligned"]);
    }
}

#[test]
fn each_buffer_is_aligned_and_ends_within_memory() {
    let buffers = [
        ("keccakf x1", 200),
        ("sha256 x1 x0 x0", 32),
        ("sha256 x0 x1 x0", 32),
        ("sha256 x0 x0 x1", 64),
        ("sha512 x1 x0 x0", 64),
        ("sha512 x0 x1 x0", 64),
        ("sha512 x0 x0 x1", 128),
        ("add256 x1 x0 x0", 32),
        ("beq256 x0 x1 4", 32),
        ("xorin x1 x0 x2", 8),
        ("xorin x0 x1 x2", 8),
        ("hintrandom x2; hintbuffer x1 x2", 32),
    ];
    for (instruction, size) in buffers {
        let at = |address: u32| format!("li x1 {address}; addi x2 x0 8; {instruction}");
        GuestCase::new(&at((1 << 29) - size)).run().assert_accepted();
        assert_eq!(fault(&at((1 << 29) - size + 4)), Address(1 << 29));
        assert_eq!(fault(&at(!3)), Address(0xffff_fffc));
        assert_eq!(fault(&at(2)), Misaligned { address: 2, size: 4 });
    }
}

#[test]
fn lengths_out_of_range_fail() {
    for words in [0, 1024] {
        let source = format!("addi x2 x0 {words}; hintrandom x2; hintbuffer x0 x2");
        assert_eq!(fault(&source), HintLength(words));
    }
    for bytes in [2, 140] {
        assert_eq!(fault(&format!("addi x2 x0 {bytes}; xorin x0 x0 x2")), XorinLength(bytes));
    }
}

#[test]
fn a_jump_out_of_the_code_finds_no_instruction() {
    for target in [0, 0x2000, TEXT + 14, TEXT + 16, !3] {
        let source = format!("li x1 {target}; jalr x0 x1");
        assert_eq!(fault(&source), NoCode(target));
        // The run claims its `terminate` there.
        let mut record = GuestCase::new(&source).with_fault(3, |machine, _| machine.pc = TEXT + 12);
        let segment = &mut record.segments[0];
        (segment.steps[4].pc, segment.code[3].pc) = (target.into(), target.into());
        record.run().assert_refused_by(&["bus/Cell"]);

        // Nor does an idle row of the code answer the fetch.
        let mut run = record.run();
        run.set("rv_code.kind.equal", 3, 0).follow();
        assert!(run.objections().contains_key("bus/Instruction"));
    }
}

#[test]
fn an_illegal_word_or_a_failing_exit_cannot_run() {
    let words = [
        0,
        0xc000_1073, // unimp
        0x0000_0073, // ecall
        0x0010_0073, // ebreak
        0x0000_100f, // fence.i
        0x0200_1013, // A shift by 32.
        0x4000_1013, // `slli` with the bit of `srai`.
        0x2000_5013, // Neither `srli` nor `srai`.
        0x4000_4033, // `xor` with the bit of `sub`.
        0x0000_1067, // `jalr` with a function.
        0x0000_3003, // ld
        0x0000_3023, // sd
        0x0000_2063, // No branch.
        0x0010_000b, // `terminate` with code 1.
    ];
    let nothing = GuestCase::new("add; add").with_faults(|_, _| {}).unwrap().segments.remove(0);
    for word in words {
        let source = format!("add; word {word}");
        assert!([Illegal(word), ExitCode(1)].contains(&fault(&source)), "{word:#x}");
        // The program's own pages, under a run in which the word does nothing.
        let mut record = GuestCase::new(&source).with_fault(1, |machine, _| machine.pc += 4);
        let own = record.segments.remove(0);
        record.segments.push(nothing.clone());
        (record.segments[0].pages, record.segments[0].nodes) = (own.pages, own.nodes);
        record.run().assert_refused_by(&["bus/Cell"]);
        // It does no harm where it is not run.
        GuestCase::new(&format!("jal x0 8; word {word}")).run().assert_accepted();
    }
}
