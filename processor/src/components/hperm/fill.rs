//! The trace of `HPERM`.

use septet_air::{
    circuit::Cells,
    components::{Component, hperm::Row, request::elements_at},
};
use septet_core::Opcode;

use crate::{
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of `HPERM`.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let operations = delegated(&requests.delegations, &[Opcode::HPerm]);
    let inputs = operations.iter().map(|operation| elements_at(&operation.before, 0));
    requests.permutations.extend(inputs);
    row_for_each(Component::HPerm, &operations, Row::zeroed(), |&operation| Row {
        request: operation.into(),
        output: elements_at(&operation.after, 0),
    })
}
