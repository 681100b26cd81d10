//! The stack core's calls: how they run, and their trace.

use std::array;

use num_bigint::BigUint;
use septet_air::{
    Component,
    circuit::Cells,
    components::{
        algebra::{
            call::{OLD, Row},
            padded,
        },
        modular::{A, B, M, Place, R},
    },
    messages::{Delegation, access_time},
};
use septet_core::{
    Opcode,
    accelerator::AlgebraFunction::{self, *},
};

use super::{Problem, integer, operands, words};
use crate::{
    Fault, Observer, Window,
    fill::{ComponentTrace, Requests, delegated},
    memory::{ObservedMemory, address},
    operands::{u32_operand, write_words},
    segment::Segment,
};

/// The problem of a call, given a way to read the words of so many numbers at a place.
fn problem<const W: usize, E>(
    (function, is_pair): (AlgebraFunction, bool),
    mut read: impl FnMut(Place, usize) -> Result<Vec<u64>, E>,
) -> Result<Problem, E> {
    let mut pair = |place, count| {
        let words = read(place, count)?;
        Ok([0, W].map(|at| integer(words.get(at..at + W).unwrap_or_default())))
    };
    let count = 1 + usize::from(is_pair);
    let [modulus, _] = pair(M, 1)?;
    let old = pair(OLD, if function == MulAdd { count } else { 0 })?;
    let a = pair(A, count)?;
    let b = match function {
        Reduce => Default::default(),
        CurveDouble => pair(B, 1)?,
        _ => pair(B, count)?,
    };
    Ok(Problem { function, modulus, a, b, old })
}

pub fn execute<const W: usize>(
    (function, is_pair): (AlgebraFunction, bool),
    cells: &mut Window,
    mut memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let (size, count) = (W as u64 / 4, 1 + usize::from(is_pair));
    let (r, m) = (u64::from(address(cells[R.cell])?), u64::from(address(cells[M.cell])?));
    if function == MulAdd && r < m + size && m < r + size * count as u64 {
        return Err(Fault::Overlap);
    }
    let problem = problem::<W, _>((function, is_pair), |Place { cell, slot }, count| {
        let mut limbs = Vec::with_capacity(count * W);
        for at in (cells[cell]..).take(count * W / 4) {
            limbs.extend(memory.read(address(at)?, slot, observer));
        }
        limbs.iter().try_for_each(|&limb| u32_operand(limb, 0).map(drop)).map(|()| limbs)
    })?;
    if problem.modulus == BigUint::ZERO {
        return Err(Fault::DivisionByZero);
    }
    let a = problem.a.iter().filter(|_| function != Reduce);
    if a.chain(&problem.b).chain(&problem.old).any(|number| *number >= problem.modulus) {
        return Err(Fault::NotReduced);
    }
    let solution = problem.solve().ok_or(Fault::NotInvertible)?;
    let result = solution.result.each_ref().map(words::<W>);
    write_words(&mut memory, r, R.slot, result[..count].as_flattened().as_chunks().0, observer)?;
    cells[R.cell] = solution.verdict.into();
    Ok(())
}

pub fn fill<const W: usize>(
    component: Component,
    segment: &Segment,
    requests: &mut Requests,
) -> Option<ComponentTrace> {
    let calls = delegated(&requests.delegations, &[Opcode::Accel]).into_iter();
    let calls: Vec<_> = calls
        .filter_map(|&call| Some((AlgebraFunction::from_id(call.function, W)?, call)))
        .collect();
    requests.rows(component, &calls, |(function, call), requests| {
        row::<W>(*function, call, segment, requests)
    })
}

fn row<const W: usize>(
    (function, is_pair): (AlgebraFunction, bool),
    call: &Delegation<u64>,
    segment: &Segment,
    requests: &mut Requests,
) -> Row<u64, W> {
    let read = |Place { cell, slot }, count: usize| {
        let accesses = segment.accesses_at(call.clk).iter().map(|access| access.message);
        let in_slot = accesses.filter(|access| access.time == access_time(call.clk, slot));
        let at_place = in_slot.filter(|access| {
            access.address.wrapping_sub(call.before[cell]) < (count * W / 4) as u64
        });
        Vec::from_iter(at_place.flat_map(|access| access.word))
    };
    let Ok(problem) =
        problem::<W, std::convert::Infallible>((function, is_pair), |place, count| {
            Ok(read(place, count))
        });
    if problem.modulus == BigUint::ZERO {
        return Row::zeroed();
    }
    let stored = read(R, 2);
    let result = array::from_fn(|at| padded(stored.get(at * W..).unwrap_or_default()));
    Row {
        request: call.into(),
        flags: AlgebraFunction::ALL.map(|each| (each == function).into()),
        is_pair: is_pair.into(),
        operands: operands((&problem, is_pair), Some(result), call.clk, requests),
    }
}
