//! The stack core's calls of an [`AlgebraFunction`], one row each.

use alloc::format;
use core::iter::zip;

use septet_core::{
    Opcode,
    accelerator::AlgebraFunction::{self, *},
};

use super::{
    operands::{Choice, Operands},
    widths,
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::{
        modular::{A, B, M, Place, R},
        request::Request,
    },
};

/// Where the old result is read, to be added to. It shares its slot with the modulus.
pub const OLD: Place = Place { cell: R.cell, slot: M.slot };

widths!();

cells! {
    /// One call.
    pub struct Row<T, const W: usize> {
        /// What the core asks for.
        request: Request<T>,
        /// A flag for each of [`AlgebraFunction::ALL`].
        flags: [T; AlgebraFunction::ALL.len()],
        /// 1 for pairs or points.
        is_pair: T,
        /// Its numbers.
        operands: Operands<T, W>,
    }
}

fn constrain<const W: usize>(air: &Builder) {
    let Row { request, flags, is_pair, operands } = air.columns::<Row<Expr, W>>().now;
    let (choice, is_active) = (Choice { flags, is_pair }, request.is_active);
    air.binary_each("function_flag_is_binary", flags);
    air.equal("one_function_is_flagged", choice.is(&AlgebraFunction::ALL), is_active);
    air.zero("only_a_call_has_pairs", is_pair * (is_pair - is_active));
    air.when(1 - is_pair).zero("points_are_pairs", choice.is(&AlgebraFunction::ON_CURVES));
    operands.constrain(air, choice, request.clk);

    let (reads_b, adds) = (is_active - choice.is(&[Reduce]), choice.is(&[MulAdd]));
    let second_b = is_pair * (reads_b - choice.is(&[CurveDouble]));
    for (name, place, pair, happens) in [
        ("m", M, &[operands.modulus][..], [is_active, Expr::ZERO]),
        ("old", OLD, &operands.hints, [adds, adds * is_pair]),
        ("a", A, &operands.a, [is_active, is_pair]),
        ("b", B, &operands.b, [reads_b, second_b]),
        ("r", R, &operands.result, [is_active, is_pair]),
    ] {
        let writes = u64::from(place.slot == R.slot).into();
        for (offset, &word) in zip(0usize.., pair.as_flattened().as_chunks().0) {
            let access = request.access(
                place.slot,
                writes,
                request.before[place.cell] + offset as u64,
                word,
            );
            air.when(happens[offset / (W / 4)]).send(&format!("{name}_word[{offset}]"), access);
        }
    }

    let mut after = request.before;
    after[R.cell] = operands.verdict;
    let id: Expr = zip(flags, AlgebraFunction::ALL).map(|(flag, each)| flag * each.id(W)).sum();
    request.answer_function(
        air,
        Opcode::Accel.value(),
        id + is_pair * AlgebraFunction::PAIR,
        after,
    );
}
