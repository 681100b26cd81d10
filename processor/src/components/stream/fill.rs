//! The trace of `MSTREAM` and `PIPE`.

use septet_air::{
    circuit::Cells,
    components::{Component, request::elements_at, stream::Row},
};
use septet_core::Opcode::{MStream, Pipe};

use crate::{
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of `MSTREAM` and `PIPE`.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let operations = delegated(&requests.delegations, &[MStream, Pipe]);
    row_for_each(Component::Stream, &operations, Row::zeroed(), |&operation| Row {
        request: operation.into(),
        is_pipe: (operation.opcode == Pipe.value()).into(),
        words: [4, 0].map(|at| elements_at(&operation.after, at)),
    })
}
