//! The trace of modular arithmetic.

use rayon::prelude::*;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        limbs::MultiplyAdd,
        modular::{A, B, LIMBS, M, Place, R, Row, WORDS, terms},
        request::Request,
        residue::Residue,
    },
};
use septet_core::{Opcode, accelerator::ModularFunction};

use crate::{
    components::limbs,
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the calls.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let calls = delegated(&requests.delegations, &[Opcode::Accel]).into_par_iter();
    let rows = calls.filter_map(|call| {
        let function = ModularFunction::from_id(call.function)?;
        let number = |place: Place| {
            limbs::split(segment.words_at::<WORDS>(call.clk, place.slot).as_flattened())
        };
        Some((function, row(call.into(), function, [M, A, B, R].map(number))))
    });
    let rows: Vec<_> = rows.collect();
    for &(function, Row { m, a, b, r, q, carries, .. }) in &rows {
        let mut check =
            |limbs: &[u64]| requests.ranges.extend(limbs.iter().map(|&limb| limb as u16));
        check(&q);
        check(carries.as_flattened());
        let reduced: &[_] = match function {
            ModularFunction::Reduce => {
                check(&a);
                &[r]
            }
            ModularFunction::Inverse => &[a, r],
            _ => &[a, b, r],
        };
        reduced.iter().for_each(|&value| requests.ask(Residue { modulus: m, value }));
    }
    row_for_each(Component::Modular, &rows, Row::zeroed(), |&(_, row)| row)
}

/// The row of a call with these numbers.
pub fn row(
    request: Request<u64>,
    function: ModularFunction,
    [m, a, b, r]: [[u64; LIMBS]; 4],
) -> Row<u64> {
    let is_function = ModularFunction::ALL.map(|each| (each == function).into());
    let [factor, addend, remainder] = &terms(is_function, [&m, &b, &r]);
    let factors = [a.as_slice(), factor];
    let q = limbs::quotient(factors, addend, &m, remainder);
    let carries =
        limbs::carries(MultiplyAdd { factors, addend, quotient: &q, modulus: &m, remainder });
    Row { request, is_function, m, a, b, r, q, carries, result_inverse: limbs::sum_inverse(&r) }
}
