//! The trace of the congruences.

use std::array;

use hashbrown::HashMap;
use num_bigint::BigInt;
use septet_air::{
    Component,
    circuit::Cells,
    components::{
        algebra::{
            equation::{Equation, QUOTIENT_OFFSET, Row, Term},
            number::Split,
        },
        limbs::{BASE, CARRY_OFFSET},
    },
};
use septet_core::MODULUS;

use super::number::limbs;
use crate::fill::{ComponentTrace, Requests};

pub fn fill<const W: usize>(
    component: Component,
    requests: &mut Requests,
) -> Option<ComponentTrace> {
    let equations = requests.take_if(|equation: &Equation<u64>| equation.words == W as u64);
    let mut terms: HashMap<u64, Vec<Term<u64>>> =
        equations.iter().map(|each| (each.id, Vec::new())).collect();
    for term in requests.take_if(|term: &Term<u64>| terms.contains_key(&term.id)) {
        terms.entry(term.id).or_default().push(term);
    }
    requests.rows(component, &equations, |equation, requests| {
        row::<W>(equation, &terms[&equation.id], requests)
    })
}

fn row<const W: usize>(
    equation: &Equation<u64>,
    terms: &[Term<u64>],
    requests: &mut Requests,
) -> Row<u64, W> {
    let terms = [0, 1].map(|at| terms.get(at).copied().unwrap_or_else(Term::zeroed));
    let mut row = Row {
        is_active: 1,
        id: equation.id,
        has_terms: equation.has_terms,
        factors: terms.map(|term| term.factor),
        terms: terms.map(|term| term.numbers.map(|number| limbs(&number))),
        sum: array::from_fn(|at| equation.sum[at]),
        modulus: limbs(&equation.modulus),
        ..Row::zeroed()
    };
    requests.ask(Split::new(row.modulus));
    let numbers = row.terms.as_flattened().iter().filter(|_| row.has_terms == 1);
    numbers.for_each(|&number| requests.ask(Split::new(number)));

    let modulus = value(row.modulus.as_flattened().iter().map(|&limb| limb as i64), 16);
    let offset = BigInt::from(QUOTIENT_OFFSET) << (32 * W);
    let quotient = value(excess(&row, 0), 32).checked_div(&modulus).unwrap_or_default() + offset;
    let quotient: Vec<u64> = quotient.iter_u32_digits().map(u64::from).chain([0; 13]).collect();
    (row.quotient, row.quotient_top) = (limbs(&quotient), quotient[W] % BASE);

    let (excess, mut carry) =
        (excess(&row, row.quotient_top as i64 - QUOTIENT_OFFSET as i64), 0i64);
    for (cells, pair) in row.carries.as_flattened_mut().iter_mut().zip(excess) {
        carry = carry.wrapping_add(pair) >> 32;
        [*cells] = limbs(&[CARRY_OFFSET.wrapping_add_signed(carry)]);
    }
    let checked =
        row.quotient.iter().chain(row.carries.as_flattened()).flatten().chain([&row.quotient_top]);
    requests.ranges.extend(checked.map(|&limb| limb as u16));
    row
}

/// What the left side exceeds the right by in each pair of columns, before any carry.
fn excess<const W: usize>(row: &Row<u64, W>, top: i64) -> Vec<i64> {
    let integer =
        |cell: u64| (if cell > MODULUS / 2 { cell.wrapping_sub(MODULUS) } else { cell }) as i64;
    let number = |limbs: [[u64; 2]; W]| limbs.map(|pair| pair.map(integer));
    let integers = Row {
        factors: row.factors.map(|factor| integer(factor).clamp(-3, 3)),
        terms: row.terms.map(|term| term.map(number)),
        modulus: number(row.modulus),
        quotient: number(row.quotient),
        // The columns read none of these.
        sum: [0; W],
        carries: [[[0; 2]; 2]; W],
        is_active: 0,
        id: 0,
        has_terms: 0,
        quotient_top: 0,
    };
    let (columns, sums) = (integers.columns(top), row.sum.into_iter().chain([0; W]));
    let pairs = columns.as_chunks().0.iter().zip(sums);
    pairs.map(|(&[low, high], sum)| (low + (high << 16)).wrapping_sub(integer(sum))).collect()
}

/// The integer with these signed digits of so many bits, the least significant first.
fn value(
    digits: impl IntoIterator<Item = i64, IntoIter: DoubleEndedIterator>,
    bits: u32,
) -> BigInt {
    digits.into_iter().rfold(BigInt::ZERO, |high, digit| (high << bits) + digit)
}
