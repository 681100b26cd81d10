//! `HPERM`: permutes the top twelve cells.

use septet_core::Opcode;

use super::request::{Request, elements_at, set_elements};
use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::Permutation,
};

cells! {
    /// One operation.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// The permuted state.
        output: [T; 12],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, output } = air.columns::<Row<Expr>>().now;
    let mut after = request.before;
    set_elements(&mut after, 0, output);

    let active = request.answer(air, Opcode::HPerm.value(), after);
    active.look_up("hashing", Permutation { input: elements_at(&request.before, 0), output });
}
