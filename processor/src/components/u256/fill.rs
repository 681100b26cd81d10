//! The trace of 256-bit arithmetic.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        limbs::{BASE, MultiplyAdd},
        request::Request,
        u256::{LIMBS, Row, Shift},
    },
};
use septet_core::{
    Opcode,
    accelerator::U256Function::{self, Sar, Shl, Shr},
};

use super::execute::{Call, Division, sign};
use crate::{
    components::limbs,
    fill::{ComponentTrace, Requests, delegated},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of 256-bit arithmetic.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let calls: Vec<_> = delegated(&requests.delegations, &[Opcode::Accel])
        .into_iter()
        .filter_map(|operation| Some((U256Function::from_id(operation.function)?, operation)))
        .collect();
    calls.first()?;

    let (trace, ranges) = ComponentTrace::from_chunks(Component::U256, calls.len() + 1, |rows| {
        let mut ranges = Vec::new();
        let rows = rows.map(|index| {
            let Some(&(function, operation)) = calls.get(index) else { return Row::zeroed() };
            let words = segment.words_at(operation.clk, 0);
            let call = Call::new(function, &operation.before, &words);
            let row = row(operation.into(), &call, &call.division());
            list_range_checks(&row, &mut ranges);
            row
        });
        (rows.collect(), ranges)
    });
    ranges.iter().for_each(|chunk| requests.ranges.extend_from_slice(chunk));
    Some(trace)
}

/// The row that answers a call with this division.
pub fn row(request: Request<u64>, call: &Call, division: &Division) -> Row<u64> {
    let Call { function, x, y, z } = *call;
    let Division { factors: [a, b], addend, modulus, quotient, remainder } = division;
    let equation = MultiplyAdd { factors: [a, b], addend, quotient, modulus, remainder };
    let (slack, slack_carries) = limbs::slack(remainder, modulus);
    let mut excess = x;
    excess[0] >>= 8;
    Row {
        request,
        is_function: U256Function::ALL.map(|each| (each == function).into()),
        x,
        y,
        z,
        signs: [sign(&x), sign(&y)],
        shift: Shift {
            bits: array::from_fn(|bit| x[0] >> bit & 1),
            upper_byte: excess[0],
            excess_inverse: limbs::sum_inverse(&excess),
            scale: if matches!(function, Shl | Shr | Sar) { z.iter().sum() } else { 0 },
        },
        quotient: *quotient,
        remainder: *remainder,
        carries: limbs::carries(equation),
        slack,
        slack_carries,
        modulus_inverse: limbs::sum_inverse(&modulus[..LIMBS]),
        remainder_inverse: limbs::sum_inverse(remainder),
    }
}

fn list_range_checks(row: &Row<u64>, ranges: &mut Vec<u16>) {
    let Row { x, y, z, quotient, remainder, carries, slack, shift, .. } = row;
    let single = [x[LIMBS - 1] * 2 % BASE, y[LIMBS - 1] * 2 % BASE, shift.upper_byte];
    for limbs in [x.as_slice(), y, z, quotient, remainder, carries.as_flattened(), slack, &single] {
        ranges.extend(limbs.iter().map(|&limb| limb as u16));
    }
}
