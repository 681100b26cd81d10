//! The columns and rules of one function, whichever core asks for it.

use alloc::{format, vec::Vec};
use core::{array, iter::zip};

use septet_core::{
    Felt,
    accelerator::AlgebraFunction::{self, *},
};

use super::{
    equation::{Equation, Term},
    formulas::{Formula, MAX_FORMULAS, formulas},
    number::{Below, unbounded},
    padded,
};
use crate::{
    cells,
    circuit::{Builder, Cells, Expr},
};

/// The ids that a call has for its equations: those of its function, and four for its core.
pub const IDS_PER_CALL: u64 = 2 * MAX_FORMULAS as u64;

cells! {
    /// The numbers of one function, in words of 32 bits, the least significant first.
    pub struct Operands<T, const W: usize> {
        /// The modulus.
        modulus: [T; W],
        /// The first operand. A single number is followed by zero.
        a: [[T; W]; 2],
        /// The second.
        b: [[T; W]; 2],
        /// The outcome.
        result: [[T; W]; 2],
        /// See [`formulas`].
        hints: [[T; W]; 2],
        /// See [`AlgebraFunction`].
        verdict: T,
        /// Shows that the result is not zero or, if the function divides, that the hints are not.
        inverse: T,
    }
}

/// Which function a row computes. Its caller makes all of these bits, with one function at most,
/// pairs only with a function, and curves only with pairs.
#[derive(Clone, Copy)]
pub(in crate::components) struct Choice<'a> {
    /// A flag for each of [`AlgebraFunction::ALL`].
    pub flags: [Expr<'a>; 8],
    pub is_pair: Expr<'a>,
}

impl<'a> Choice<'a> {
    /// 1 if the row computes one of these functions, else 0.
    pub fn is(&self, functions: &[AlgebraFunction]) -> Expr<'a> {
        functions.iter().map(|&function| self.flags[function as usize]).sum()
    }
}

impl<'a, const W: usize> Operands<Expr<'a>, W> {
    /// Holds the result and the verdict to the operands. No other call may have this `time`.
    pub(in crate::components) fn constrain(
        &self,
        air: &Builder<'a>,
        choice: Choice<'a>,
        time: Expr<'a>,
    ) {
        self.bounds(air, choice);
        self.verdict(air, choice);
        let numbers = [self.a, self.b, self.result, self.hints];
        let all = AlgebraFunction::ALL.map(|function| formulas(function, numbers, Expr::ONE));
        for position in 0..MAX_FORMULAS {
            let cases = zip(AlgebraFunction::ALL, &all);
            let cases = cases.filter_map(|(function, all)| Some((function, all.get(position)?)));
            let part = if position % 2 == 1 { air.when(choice.is_pair) } else { air.clone() };
            let id = time * IDS_PER_CALL + position as u64;
            self.state(&part.scope(&format!("formula_{position}")), choice, id, cases.collect());
        }
    }

    fn bounds(&self, air: &Builder<'a>, choice: Choice<'a>) {
        let (active, any) = (choice.is(&AlgebraFunction::ALL), unbounded::<W>().map(Expr::from));
        air.when(active).look_up("modulus", Below::new(any, self.modulus));
        let bound_of_a =
            array::from_fn(|at| choice.is(&[Reduce]).select(any[at], self.modulus[at]));
        for (name, pair) in
            [("a", self.a), ("b", self.b), ("result", self.result), ("hint", self.hints)]
        {
            let bound = if name == "a" { bound_of_a } else { self.modulus };
            air.when(active).look_up(&format!("{name}[0]"), Below::new(bound, pair[0]));
            air.when(choice.is_pair).look_up(&format!("{name}[1]"), Below::new(bound, pair[1]));
        }
        let seconds = [self.a[1], self.b[1], self.result[1], self.hints[1]];
        air.when(1 - choice.is_pair).equal_each(
            "single_number_has_no_second",
            seconds,
            Cells::zeroed(),
        );
    }

    fn verdict(&self, air: &Builder<'a>, choice: Choice<'a>) {
        let (verdict, divides) = (self.verdict, choice.is(&AlgebraFunction::DIVIDING));
        let total = |words: &[Expr<'a>]| words.iter().copied().sum::<Expr>();
        air.binary("verdict_is_binary", verdict);

        // No word is negative or large, so a total is zero only if all its words are.
        let (others, result) = (
            air.when(choice.is(&AlgebraFunction::ALL) - divides),
            total(self.result.as_flattened()),
        );
        others.zero("only_zero_is_zero", verdict * result);
        others.equal("zero_is_noticed", verdict, 1 - self.inverse * result);

        // Without this verdict, the divisor has an inverse among the hints. Modulo 1 even zero has
        // one, but that is zero too.
        let hints = total(self.hints.as_flattened());
        air.when(divides).equal("inverse_is_not_zero", verdict, 1 - self.inverse * hints);
        let undefined = air.when(verdict);
        undefined.when(choice.is(&[Div])).zero("divisor_is_zero", total(self.b.as_flattened()));
        undefined.when(choice.is(&[CurveDouble])).zero("tangent_is_vertical", total(&self.a[1]));
        undefined.when(choice.is(&[CurveAdd])).equal_each("line_is_vertical", self.a[0], self.b[0]);
        undefined.when(divides).equal_each("undefined_result_is_the_operand", self.result, self.a);
    }

    /// States the formula of the row's function, if that is among the `cases`.
    fn state(
        &self,
        air: &Builder<'a>,
        choice: Choice<'a>,
        id: Expr<'a>,
        cases: Vec<(AlgebraFunction, &Formula<Expr<'a>, W>)>,
    ) {
        let flag = |function| choice.is(&[function]);
        let applies = |function| match AlgebraFunction::DIVIDING.contains(&function) {
            true => flag(function) * (1 - self.verdict),
            false => flag(function),
        };
        let pick = |numbers: Vec<(AlgebraFunction, [Expr<'a>; W])>| {
            let word =
                |at: usize| numbers.iter().map(|&(each, words)| flag(each) * words[at]).sum();
            padded(&array::from_fn::<_, W, _>(word))
        };
        let products: Vec<_> =
            cases.iter().filter_map(|&(each, case)| Some((each, case.products?))).collect();
        let equation = Equation {
            id,
            words: (W as u64).into(),
            has_terms: products.iter().map(|&(each, _)| flag(each)).sum(),
            modulus: padded(&self.modulus),
            sum: pick(cases.iter().map(|&(each, case)| (each, case.sum)).collect()),
        };
        air.when(cases.iter().map(|&(each, _)| applies(each)).sum()).send("equation", equation);

        let air = air.when(products.iter().map(|&(each, _)| applies(each)).sum());
        for at in 0..2 {
            let terms = || products.iter().map(move |&(each, pair)| (each, pair[at]));
            let factor = terms().map(|(each, term)| flag(each) * signed(term.0)).sum();
            let left = pick(terms().map(|(each, term)| (each, term.1)).collect());
            let right = pick(terms().map(|(each, term)| (each, term.2)).collect());
            air.send(&format!("term[{at}]"), Term { id, factor, numbers: [left, right] });
        }
    }
}

/// The element of an integer.
pub fn signed(integer: i64) -> Felt {
    let magnitude = Felt::new(integer.unsigned_abs());
    if integer < 0 { -magnitude } else { magnitude }
}
