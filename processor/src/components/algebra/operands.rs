//! The columns of one function, and what they ask of the equations and the numbers.

use septet_air::components::algebra::{
    equation::{Equation, Term},
    formulas::{Formula, formulas},
    number::{Below, unbounded},
    operands::{IDS_PER_CALL, Operands, signed},
    padded,
};
use septet_core::accelerator::AlgebraFunction;

use super::{Problem, solve::words};
use crate::{components::limbs::sum_inverse, fill::Requests};

/// The columns of the call at `time`. If the run has stored a `result`, they show that one.
pub fn operands<const W: usize>(
    (problem, is_pair): (&Problem, bool),
    result: Option<[[u64; W]; 2]>,
    time: u64,
    requests: &mut Requests,
) -> Operands<u64, W> {
    let (solution, function) = (problem.solve().unwrap_or_default(), problem.function);
    let [a, b, solved, hints] = [&problem.a, &problem.b, &solution.result, &solution.hints]
        .map(|pair| pair.each_ref().map(words));
    // A worker's segment may hold anything.
    let result = result.map(|pair| pair.map(|number| number.map(|word| u64::from(word as u32))));
    let (modulus, result) = (words(&problem.modulus), result.unwrap_or(solved));

    requests.ask(Below::new(unbounded(), modulus));
    let bound_of_a = if function == AlgebraFunction::Reduce { unbounded() } else { modulus };
    for (bound, pair) in [(bound_of_a, a), (modulus, b), (modulus, result), (modulus, hints)] {
        pair[..1 + usize::from(is_pair)]
            .iter()
            .for_each(|&value| requests.ask(Below::new(bound, value)));
    }

    let divides = AlgebraFunction::DIVIDING.contains(&function);
    if !(divides && solution.verdict) {
        let numbers =
            [a, b, result, hints].map(|pair| pair.map(|number| number.map(|word| word as i64)));
        let all = (time * IDS_PER_CALL..).zip(formulas(function, numbers, 1));
        for (id, formula) in all.step_by(if is_pair { 1 } else { 2 }) {
            ask_equation(id, modulus, formula, requests);
        }
    }
    let inverse = sum_inverse(if divides { hints } else { result }.as_flattened());
    Operands { modulus, a, b, result, hints, verdict: solution.verdict.into(), inverse }
}

/// Asks for a formula and its terms.
pub fn ask_equation<const W: usize>(
    id: u64,
    modulus: [u64; W],
    formula: Formula<i64, W>,
    requests: &mut Requests,
) {
    let cells = |number: [i64; W]| padded(&number.map(|word| signed(word).as_int()));
    let (words, has_terms) = (W as u64, formula.products.is_some().into());
    requests.ask(Equation {
        id,
        words,
        has_terms,
        modulus: padded(&modulus),
        sum: cells(formula.sum),
    });
    for (factor, left, right) in formula.products.into_iter().flatten() {
        requests.ask(Term {
            id,
            factor: signed(factor).as_int(),
            numbers: [left, right].map(cells),
        });
    }
}
