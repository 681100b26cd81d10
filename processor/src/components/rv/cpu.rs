//! The trace of the core.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{
        cpu::Row,
        layout::TIMES_PER_CYCLE,
        messages::{Instruction, Operation, Task},
        word,
    },
};
use septet_core::{Felt, MODULUS};

use super::{Asks, asks::is_among};
use crate::{
    fill::ComponentTrace,
    riscv::{Segment, Step},
};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    let (steps, [first_clk, last_pc]) = (&segment.steps, segment.ends);
    steps.first()?;
    let (trace, asked) = ComponentTrace::from_chunks(Component::RvCpu, steps.len() + 1, |range| {
        let mut asks = Asks::default();
        let rows = range.map(|at| {
            let clk = first_clk + at as u64;
            let idle =
                || Row { clk, instruction: Instruction::unpack(last_pc, 0), ..Row::zeroed() };
            steps.get(at).map_or_else(idle, |step| row(clk, step, &mut asks))
        });
        let mut rows: Vec<Row<u64>> = rows.collect();
        invert_differences(&mut rows);
        (rows, asks)
    });
    asked.into_iter().for_each(|asked| asks.append(asked));
    Some(trace)
}

/// A comparison's hint is its difference, which is yet to be inverted.
#[inline]
fn row(clk: u64, step: &Step<u64>, asks: &mut Asks) -> Row<u64> {
    let &Step { pc, packed, found, gaps, result } = step;
    let instruction = Instruction::unpack(pc, packed);
    let (Instruction { kind, op, immediate, .. }, [x, y, _]) = (instruction, found);
    let total = match kind.subtract + kind.less + kind.equal {
        0 => (x + kind.add * y + immediate) as i64,
        _ => x as i64 - (y + immediate) as i64,
    };
    let sum = u64::from(total as u32);
    if kind.compute == 1 {
        asks.operations.push(Operation { op, x, y: y + immediate, result });
    }
    if kind.query + kind.command == 1 && !is_among(op, &word::OPS) {
        let time = clk * TIMES_PER_CYCLE + 1;
        asks.tasks.push(Task { op, time, address: sum, operand: y, value: result });
    }
    Row {
        clk,
        instruction,
        found,
        gaps: gaps.map(|gap| asks.limb(gap)),
        result,
        sum: asks.limbs(sum),
        carry: if total < 0 { MODULUS - 1 } else { total as u64 >> 32 },
        hint: kind.equal * sum + kind.jump * (sum & 1),
    }
}

fn invert_differences(rows: &mut [Row<u64>]) {
    let comparisons = rows.iter_mut().filter(|row| row.instruction.kind.equal == 1);
    let hints: Vec<&mut u64> = comparisons.map(|row| &mut row.hint).collect();
    let differences: Vec<Felt> = hints.iter().map(|hint| Felt::new(**hint)).collect();
    for (hint, inverse) in hints.into_iter().zip(winter_math::batch_inversion(&differences)) {
        *hint = inverse.as_int();
    }
}
