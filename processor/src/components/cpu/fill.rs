//! The core's trace: the tape, with the cells that follow from each cycle and the next.

use septet_air::{
    components::{
        Component,
        cpu::{OpBits, Row, SCRATCH, State},
    },
    messages::{Bitwise, Delegation},
};
use septet_core::{Felt, FieldElement, Opcode};
use winter_math::batch_inversion;

use crate::{
    field::sub,
    fill::{ComponentTrace, Requests},
    segment::{Cycle, Segment},
};

/// The [`Filler`](crate::fill::Filler) of the core.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let height = Some(segment.tape.len()).filter(|&height| height > 0)?;
    let (trace, asked) = ComponentTrace::from_chunks(Component::Cpu, height, |range| {
        let cycles: Vec<Cycle> =
            segment.tape.cycles_from(range.start).take(range.len() + 1).collect();
        let mut asked = Requests::default();
        let row = |index: usize| {
            let (cycle, next) = (&cycles[index], &cycles[(index + 1).min(cycles.len() - 1)].state);
            let scratch = scratch(segment, cycle, next);
            ask(&mut asked, cycle, &scratch, next);
            Row { state: cycle.state, op: OpBits::of(cycle.opcode), scratch }
        };
        let mut rows: Vec<_> = (0..range.len()).map(row).collect();
        invert_differences(&cycles, &mut rows);
        (rows, asked)
    });
    asked.into_iter().for_each(|later| requests.append(later));
    Some(trace)
}

fn is_u32(opcode: Opcode) -> bool {
    opcode.value() >> 4 == 0b100
}

#[inline]
fn scratch(segment: &Segment, cycle: &Cycle, next: &State<u64>) -> [u64; SCRATCH] {
    let stack = &cycle.state.stack;
    match cycle.opcode {
        Opcode::Eq => [sub(stack[0], stack[1]), 0, 0, 0, 0],
        Opcode::Eqz => [stack[0], 0, 0, 0, 0],
        Opcode::ExpAcc => [if next.stack[0] == 1 { stack[1] } else { 1 }, 0, 0, 0, 0],
        Opcode::MLoad | Opcode::MLoadW | Opcode::MStore | Opcode::MStoreW => {
            let access = segment.accesses_at(cycle.state.clk).first();
            let [a, b, c, d] = access.map(|access| access.message.word).unwrap_or_default();
            [a, b, c, d, 0]
        }
        Opcode::Dyn => {
            let [first, second, afterwards, _, callee] = cycle.scratch;
            let distance = Felt::new(sub(cycle.state.procedure, cycle.state.pc));
            // In a `dyncall` the distance is zero, and so is its inverse.
            let ratio = Felt::new(sub(next.procedure, callee)) * distance.inv();
            [first, second, afterwards, ratio.as_int(), callee]
        }
        Opcode::U32Div => limbs(next, stack[0]),
        opcode if is_u32(opcode) => limbs(next, u32::MAX.into()),
        _ => cycle.scratch,
    }
}

/// The scratch registers of a 32-bit operation whose top result lies below `bound`.
fn limbs(next: &State<u64>, bound: u64) -> [u64; SCRATCH] {
    let [top, second, ..] = next.stack;
    let gap = match (bound >> 16).saturating_sub(top >> 16) {
        0 => bound.saturating_sub(top + 1),
        upper_distance => upper_distance - 1,
    };
    [top >> 16, second >> 16, bound & 0xffff, bound >> 16, gap]
}

/// Turns the difference that each `EQ` and `EQZ` holds into its inverse, all at once.
fn invert_differences(cycles: &[Cycle], rows: &mut [Row<u64>]) {
    let compares = |cycle: &Cycle| matches!(cycle.opcode, Opcode::Eq | Opcode::Eqz);
    let comparisons = rows.iter_mut().zip(cycles).filter(|(_, cycle)| compares(cycle));
    let cells: Vec<&mut u64> = comparisons.map(|(row, _)| &mut row.scratch[0]).collect();
    let differences: Vec<Felt> = cells.iter().map(|cell| Felt::new(**cell)).collect();
    for (cell, inverse) in cells.into_iter().zip(batch_inversion(&differences)) {
        *cell = inverse.as_int();
    }
}

/// Adds what a cycle asks of other components.
#[inline]
fn ask(requests: &mut Requests, cycle: &Cycle, scratch: &[u64; SCRATCH], next: &State<u64>) {
    let now = &cycle.state;
    match cycle.opcode {
        Opcode::U32And | Opcode::U32Xor => requests.bitwise.push(Bitwise {
            is_xor: (cycle.opcode == Opcode::U32Xor).into(),
            left: now.stack[1],
            right: now.stack[0],
            result: next.stack[0],
        }),
        Opcode::FmpUpdate => requests.frame_pointers.push(next.fmp),
        opcode if is_u32(opcode) => {
            requests.ranges.extend([next.stack[0] as u16, next.stack[1] as u16]);
            requests.ranges.extend(scratch.map(|limb| limb as u16));
        }
        opcode if opcode.is_delegated() => requests.delegations.push(Delegation {
            opcode: opcode.value(),
            function: scratch[0],
            context: now.context,
            clk: now.clk,
            before: now.stack,
            after: next.stack,
        }),
        _ => {}
    }
}
