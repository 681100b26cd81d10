//! The trace of `FRIE2F4`.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        fri::{POWER, Row, SEGMENT, rotation},
    },
};
use septet_core::{Felt, FieldElement, Opcode, STACK_WINDOW, StarkField};

use crate::{
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of `FRIE2F4`.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let operations = delegated(&requests.delegations, &[Opcode::FriE2F4]);
    row_for_each(Component::Fri, &operations, Row::zeroed(), |&operation| {
        let (segment, power) = (operation.before[SEGMENT], operation.before[POWER]);
        let x = Felt::new(power) * rotation(segment) * Felt::GENERATOR;
        Row {
            request: operation.into(),
            is_segment: [0, 1, 2, 3].map(|flag| (segment == flag).into()),
            x_inverse: x.inv().as_int(),
            uncovered: operation.after[STACK_WINDOW - 1],
        }
    })
}
