//! Registers, memory and the output.

use septet_air::components::rv::{
    layout::{END_OF_TIME, MEMORY, OUTPUTS, TIMES_PER_CYCLE},
    messages::Cell,
};
use septet_kit::{
    guest::{DATA, GuestCase, corpus::specimens, data},
    minus,
};
use septet_processor::riscv::{Refresh, Segment};

/// The revealed words of a run that every constraint accepts.
#[track_caller]
fn revealed(source: &str) -> Vec<u32> {
    let run = GuestCase::new(source).run();
    run.assert_accepted();
    run.statement.revealed.unwrap().as_chunks().0.iter().map(|&w| u32::from_le_bytes(w)).collect()
}

#[test]
fn nothing_changes_x0() {
    let writers = "addi x0 x0 5; lui x0 0x5000; jal x0 4; lw x0 x1; lb x0 x1; divu x0 x1 x0";
    let readers = "hintrandom x1; hintstorew x0; add256 x0 x1 x1; keccakf x0; sha256 x0 x1 x1";
    let source = format!("li x1 {DATA}; {writers}; {readers}; addi x2 x0 1; reveal x0 x2");
    assert_eq!(revealed(&source)[0], 1);
}

#[test]
fn one_register_cannot_give_two_values_in_one_cycle() {
    let source = "addi x1 x0 5; add x1 x1 x1; reveal x0 x1";
    assert_eq!(revealed(source)[0], 10);
    let mut record = GuestCase::new(source).lie(2, 11);
    record.segments[0].steps[2].found = [5, 6, 6];
    record.run().assert_refused_by(&["bus/Cell"]);
}

#[test]
fn a_read_cannot_take_the_cell_that_it_leaves() {
    let mut record = GuestCase::new("addi x1 x0 5; add x2 x1 x0").lie(2, 9);
    let segment = &mut record.segments[0];
    segment.steps[2].found[0] = 9;
    // The true cell of `x1` stays as the third access of row 1 left it.
    segment.final_cells.iter_mut().find(|cell| cell.address == 4).unwrap().time = 7;
    record.run().set("rv_cpu.gaps[0]", 2, minus(1)).follow().assert_refused_by(&["bus/Range16"]);
}

#[test]
fn a_register_keeps_its_value_over_a_gap_of_more_than_16_bits() {
    let source = "addi x2 x0 9; li x1 8200; addi x1 x1 -1; bne x1 x0 -4; reveal x0 x2";
    assert_eq!(revealed(source)[0], 9);
}

#[test]
fn a_narrow_access_moves_its_own_bytes_and_no_other() {
    for (load, store, size) in
        [("lb", "sb", 1), ("lbu", "sb", 1), ("lh", "sh", 2), ("lhu", "sh", 2)]
    {
        for (offset, byte) in (0..4).step_by(size).flat_map(|at| (0..4).map(move |b| (at, b))) {
            let case = |name| GuestCase::new(&format!("li x1 {DATA}; {name} x2 x1 {offset}"));
            let loaded = case(load).with_fault(3, |run, _| run.registers[2] ^= 1 << (8 * byte));
            let objections = loaded.run().follow().objections();
            assert!(objections.keys().any(|rule| rule.starts_with("rv_narrow/")), "{load}");

            let mut stored = case(store).with_faults(|_, _| {}).unwrap();
            let segment = &mut stored.segments[0];
            segment.accesses[0].new ^= 1 << (8 * byte);
            segment.final_cells.last_mut().unwrap().value = segment.accesses[0].new;
            stored.run().assert_refused_by(&["rv_narrow/only_the_part_changes"]);
        }
    }
}

#[test]
fn a_custom_instruction_stores_its_result_and_no_other_words() {
    let mut forged = 0;
    for specimen in specimens() {
        let honest = specimen.case().with_faults(|_, _| {}).unwrap();
        // Only a custom instruction stores in the last of its three times.
        let accesses = honest.segments[0].accesses.iter().enumerate();
        let stores = Vec::from_iter(accesses.filter(|(_, each)| each.time % TIMES_PER_CYCLE == 3));
        for &(at, store) in stores.first().into_iter().chain(stores.last()) {
            let mut record = honest.clone();
            let Segment { accesses, final_cells, .. } = &mut record.segments[0];
            accesses[at].new ^= 1;
            let cell = final_cells.iter_mut().find(|cell| cell.address == MEMORY + store.address);
            cell.unwrap().value ^= 1;
            let objections = record.run().follow().objections();
            // Memory itself agrees with the lie.
            assert!(
                !objections.is_empty() && !objections.contains_key("bus/Cell"),
                "{}",
                specimen.name
            );
            forged += 1;
        }
    }
    assert!(forged >= 2 * 14);
}

#[test]
fn overlapping_buffers_are_read_before_they_are_written() {
    let words = data();
    let run = |instruction: &str| {
        let setup = format!("li x1 {DATA}; addi x2 x1 4; addi x3 x0 136");
        revealed(&format!(
            "{setup}; {instruction}; lw x4 x2 4; reveal x0 x4; lw x4 x2 136; reveal x0 x4 4"
        ))
    };
    assert_eq!(run("xorin x2 x1 x3")[..2], [words[2] ^ words[1], words[35]]);
    assert_eq!(run("xorin x2 x2 x3")[..2], [0, words[35]]);
    assert_eq!(run("xorin x2 x1 x0")[0], words[2]);
    assert_eq!(run("or256 x2 x1 x2")[0], words[1] | words[2]);
}

#[test]
fn the_last_word_of_memory_and_the_longest_hint_are_proved() {
    let last = format!("li x1 {}; sw x1 x1; lw x2 x1; reveal x0 x2 28", (1 << 29) - 4);
    assert_eq!(revealed(&last)[7], (1 << 29) - 4);
    revealed("addi x2 x0 1023; hintrandom x2; hintbuffer x1 x2");
}

#[test]
fn the_output_holds_the_last_word_revealed_at_each_place_or_zero() {
    let source = "addi x1 x0 1; reveal x0 x1 4; addi x1 x0 2; reveal x0 x1 4";
    assert_eq!(revealed(source), [0, 2, 0, 0, 0, 0, 0, 0]);
    for (word, claim) in [(1, 1), (2, 1)] {
        let mut record = GuestCase::new(source).with_faults(|_, _| {}).unwrap();
        record.statement.revealed.as_mut().unwrap()[4 * word] = claim;
        // The statement gets the cell of the first `reveal`, or one that nobody wrote.
        let end = &mut record.segments[0].refreshes[word];
        (end.cell.value, end.old_time) = (claim.into(), if word == 1 { 9 } else { 0 });
        record.run().assert_refused_by(&["bus/Cell"]);
    }
}

#[test]
fn a_proof_cannot_choose_the_length_of_its_output() {
    let honest = GuestCase::new("").with_faults(|_, _| {}).unwrap();
    for words in [0u64, 7, 8, 9, 16] {
        let mut record = honest.clone();
        record.statement.revealed = Some(vec![0; 4 * words as usize]);
        let cell = |at: u64| Cell { address: OUTPUTS + 4 * at, time: END_OF_TIME, value: 0 };
        record.segments[0].refreshes =
            (0..words).map(|at| Refresh { cell: cell(at), old_time: 0 }).collect();
        record.run().assert_refused_by(if words == 8 { &[] } else { &["bus/Cell"] });
    }
}

#[test]
fn a_word_cannot_start_twice() {
    // The load takes a second first cell, and so misses the store.
    let case = GuestCase::new("addi x1 x0 5; sw x1 x0; lw x2 x0");
    let mut record = case.lie(3, 0);
    let segment = &mut record.segments[0];
    let [store, load] = &mut segment.accesses[..] else { panic!() };
    (load.old, load.new, load.gap) = (0, 0, load.time - 1);
    segment.final_cells.last_mut().unwrap().time = store.time;
    segment.final_cells.push(Cell { address: MEMORY, time: load.time, value: 0 });
    record.run().assert_refused_by(&["bus/Cell"]);
    // It follows the two pages of the registers.
    let page = record.segments[0].pages[2];
    record.segments[0].pages.push(page);
    record.run().assert_refused_by(&["bus/Node"]);
}
