//! `MSTREAM` and `PIPE`: two words of memory replace the top eight cells.
//!
//! `MSTREAM` reads them. `PIPE` writes them, and they are advice, so nothing else binds them.

use septet_core::Opcode::{MStream, Pipe};

use super::request::{Request, set_elements};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The cell that holds the address of the first word.
const POINTER: usize = 12;

cells! {
    /// One operation.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// 1 for `PIPE`, 0 for `MSTREAM`.
        is_pipe: T,
        /// The word at the pointer, and the one after it.
        words: [[T; 4]; 2],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, is_pipe, words: [first, second] } = air.columns::<Row<Expr>>().now;
    // Any other value would answer for another opcode.
    air.binary("is_mstream_or_pipe", is_pipe);

    let pointer = request.before[POINTER];
    let mut after = request.before;
    set_elements(&mut after, 0, second);
    set_elements(&mut after, 4, first);
    after[POINTER] = pointer + 2;

    let active = request.answer(air, is_pipe.select(Pipe.value(), MStream.value()), after);
    active.send("first_word", request.access(0, is_pipe, pointer, first));
    active.send("second_word", request.access(1, is_pipe, pointer + 1, second));
}
