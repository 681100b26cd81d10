//! The code component's trace: the blocks that the run reached, hashed.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        code::{ADDRESS_STEP, Row},
    },
};
use septet_core::{Felt, Opcode, rpo};

use crate::{
    fill::{ComponentTrace, Requests},
    segment::{CodeRow, Segment},
};

/// The [`Filler`](crate::fill::Filler) of the code.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    segment.code.first()?;
    let mut rows: Vec<Row<u64>> = Vec::with_capacity(segment.code.len() + 1);
    for code in &segment.code {
        let address = segment.code_address + rows.len() as u64 * ADDRESS_STEP;
        let row = row(code, address, rows.last_mut());
        if code.opcode.is_some() {
            requests.permutations.push(row.input);
        }
        rows.push(row);
    }
    let end = segment.code_address + rows.len() as u64 * ADDRESS_STEP;
    rows.push(Row { address: end, start: end, ..Row::zeroed() });
    Some(ComponentTrace::from_rows(Component::Code, &rows))
}

fn row(code: &CodeRow, address: u64, previous: Option<&mut Row<u64>>) -> Row<u64> {
    let [entries, slot_uses @ ..] = code.uses;
    let hash_uses = code.hash_uses;
    let mut row = Row { address, start: address, entries, hash_uses, slot_uses, ..Row::zeroed() };
    let Some(opcode) = code.opcode else {
        row.kind.opaque = 1;
        row.output[rpo::RATE].copy_from_slice(&code.slots);
        return row;
    };

    row.opcode = opcode.value();
    row.input[rpo::RATE].copy_from_slice(&code.slots);
    [row.first, row.second] = [address + 1, code.slots[0]];
    match (opcode, previous) {
        (Opcode::Respan, Some(previous)) => {
            row.kind.later_batch = 1;
            row.start = previous.start;
            row.input[rpo::CAPACITY].copy_from_slice(&previous.output[rpo::CAPACITY]);
            // Only the last batch knows the span's hash.
            row.hash_uses = std::mem::take(&mut previous.hash_uses);
        }
        (Opcode::Span, _) => row.kind.first_batch = 1,
        _ => {
            row.kind.syscall = (opcode == Opcode::SysCall).into();
            row.kind.control = 1 - row.kind.syscall;
            row.input[1] = opcode.value();
            [row.first, row.second] = code.children;
        }
    }
    row.output = rpo::permute(row.input.map(Felt::new)).map(|element| element.as_int());
    row
}
