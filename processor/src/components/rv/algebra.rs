//! The modular, complex and curve instructions.

use std::array;

use num_bigint::BigUint;
use septet_air::{
    Component,
    circuit::Cells,
    components::{
        algebra::{
            formulas::{Formula, MAX_FORMULAS},
            operands::{IDS_PER_CALL, Operands},
            padded,
        },
        rv::{
            algebra::{Instruction, Row},
            messages::Task,
            setting::{List, Setting},
        },
    },
};

use super::Asks;
use crate::{
    components::algebra::{self as shared, Problem, ask_equation, integer, operands},
    fill::ComponentTrace,
    riscv::Segment,
};

/// The problem of an instruction that computes, on the numbers that it has loaded.
pub fn problem(
    instruction: Instruction,
    modulus: &[u64],
    loaded: [[&[u64]; 2]; 2],
) -> Option<Problem> {
    let modulus = Some(integer(modulus)).filter(|modulus| *modulus != BigUint::ZERO)?;
    let [a, b] = loaded.map(|pair| pair.map(|number| integer(number) % &modulus));
    Some(Problem { function: instruction.function()?, modulus, a, b, old: Default::default() })
}

pub(super) mod algebra256 {
    use super::*;

    /// Counts for both widths, given the instruction's.
    pub fn count([words, _]: [u64; 2], mut add: impl FnMut(Component, usize)) {
        let (own, words, [equations, numbers]) = match words {
            ..=8 => (Component::RvAlgebra256, 8, shared::algebra256::ROWS),
            _ => (Component::RvAlgebra384, 12, shared::algebra384::ROWS),
        };
        // Each of four numbers may be replaced.
        let rows =
            [(own, 1), (Component::RvWord, 6 * words), (equations.0, equations.1 + 4), numbers];
        rows.into_iter().for_each(|(component, rows)| add(component, rows));
    }

    pub fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
        super::fill::<8>(Component::RvAlgebra256, segment, asks)
    }
}

pub(super) mod algebra384 {
    use super::*;

    pub fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
        super::fill::<12>(Component::RvAlgebra384, segment, asks)
    }
}

fn fill<const W: usize>(
    component: Component,
    segment: &Segment,
    asks: &mut Asks,
) -> Option<ComponentTrace> {
    let with_modulus = |&task: &Task<u64>| {
        let (instruction, index) = Instruction::from_op(task.op)?;
        let modulus = segment.setting(instruction.list(), index)?;
        (modulus.words == W as u64).then_some((task, instruction, modulus))
    };
    let tasks: Vec<_> = asks.tasks.iter().filter_map(with_modulus).collect();
    asks.rows(component, &tasks, |&(task, instruction, modulus), asks| {
        row::<W>(task, instruction, modulus, segment, asks)
    })
}

fn row<const W: usize>(
    task: Task<u64>,
    instruction: Instruction,
    modulus: &Setting<u64>,
    segment: &Segment,
    asks: &mut Asks,
) -> Row<u64, W> {
    let [a, mut b, stored] = [0, 1, 2].map(|slot| {
        let words = segment.accesses_at(task.time + slot).iter().map(|access| access.new);
        <[[u64; W]; 2]>::from_cells(words)
    });
    if instruction.takes_the_coefficient() {
        b[0] = segment
            .setting(List::Coefficients, modulus.index)
            .map_or([0; W], |each| padded(&each.value));
    }
    let (loaded, stores) = ([a, b], instruction.numbers()[2]);
    let mut row = Row {
        flags: Instruction::ALL.map(|each| (each == instruction).into()),
        index: modulus.index,
        time: task.time,
        pointers: [task.address, task.operand, task.value],
        loaded,
        is_replaced: [0; 4],
        operands: Operands { modulus: padded(&modulus.value), ..Operands::zeroed() },
    };
    let slices = loaded.each_ref().map(|pair| pair.each_ref().map(|number| &number[..]));
    let Some(problem) = problem(instruction, &modulus.value, slices) else { return row };
    let result = (stores > 0).then_some(stored);
    row.operands = operands((&problem, stores == 2), result, task.time, &mut asks.shared);

    let reduced = [row.operands.a, row.operands.b];
    for (at, (old, new)) in loaded.as_flattened().iter().zip(reduced.as_flattened()).enumerate() {
        if old != new {
            let sum = array::from_fn(|word| old[word] as i64 - new[word] as i64);
            let id = task.time * IDS_PER_CALL + (MAX_FORMULAS + at) as u64;
            ask_equation(
                id,
                row.operands.modulus,
                Formula { products: None, sum },
                &mut asks.shared,
            );
            row.is_replaced[at] = 1;
        }
    }
    row
}
