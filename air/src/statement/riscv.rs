//! How the verifier holds the RISC-V components to a statement.

use alloc::{vec, vec::Vec};

use septet_core::{Digest, Felt, FieldElement, MAX_CYCLES};

use super::Mismatch;
use crate::{
    circuit::Cells,
    components::rv::{
        cpu::State,
        layout::{END_OF_TIME, EXIT, MAX_OUTPUT_BYTES, OUTPUTS, SETTINGS, START, TREE_HEIGHT},
        messages::{Cell, Node},
    },
    messages::Entry,
};

/// The core before its first cycle.
pub(super) fn first_carry() -> Vec<Felt> {
    State { clk: Felt::ZERO, pc: Felt::new(START) }.to_cells()
}

/// Checks that the run has terminated. Returns its cycles, without the branch to the entry point.
pub(super) fn check_last_carry(core: &[Felt]) -> Result<u64, Mismatch> {
    let State { clk, pc } = State::from_cells(core.iter().copied());
    if pc != Felt::new(EXIT) {
        return Err(Mismatch::Unfinished);
    }
    Some((clk - Felt::ONE).as_int()).filter(|&cycles| cycles <= MAX_CYCLES).ok_or(Mismatch::TooLong)
}

/// Hands out the program's tree, and the revealed words as zeros. Takes back those words as they
/// end, and the program's own word on how many there are.
pub(super) fn messages(hash: Digest, revealed: &[u8]) -> Result<Vec<Entry>, Mismatch> {
    let (words, []) = revealed.as_chunks() else { return Err(Mismatch::Outputs) };
    if revealed.len() > MAX_OUTPUT_BYTES {
        return Err(Mismatch::Outputs);
    }
    let cell = |address, time, value| Cell::from_cells([address, time, value].map(Felt::new));
    let root = Node { height: TREE_HEIGHT.into(), index: Felt::ZERO, digest: hash.word() };
    let mut entries = vec![
        Entry::new(Felt::ONE, root),
        Entry::new(-Felt::ONE, cell(SETTINGS, 0, revealed.len() as u64)),
    ];
    for (address, &word) in (OUTPUTS..).step_by(4).zip(words) {
        let value = u32::from_le_bytes(word).into();
        entries.push(Entry::new(Felt::ONE, cell(address, 0, 0)));
        entries.push(Entry::new(-Felt::ONE, cell(address, END_OF_TIME, value)));
    }
    Ok(entries)
}
