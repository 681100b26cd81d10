//! What the components that answer a [`Delegation`] have in common.

use core::array;

use septet_core::STACK_WINDOW;

use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::{Delegation, MemoryAccess, access_time},
};

cells! {
    /// The columns that hold what the core asks for.
    pub struct Request<T> {
        /// 1 if the row answers a request, else 0.
        is_active: T,
        /// See [`Delegation::context`].
        context: T,
        /// The cycle.
        clk: T,
        /// The visible stack before, top first.
        before: [T; STACK_WINDOW],
    }
}

impl From<&Delegation<u64>> for Request<u64> {
    fn from(&Delegation { context, clk, before, .. }: &Delegation<u64>) -> Self {
        Self { is_active: 1, context, clk, before }
    }
}

impl<'a> Request<Expr<'a>> {
    /// Takes the request off the bus, which holds the core to `after`. Returns a builder for the
    /// rules of the rows that do so.
    pub(super) fn answer(
        self,
        air: &Builder<'a>,
        opcode: impl Into<Expr<'a>>,
        after: [Expr<'a>; STACK_WINDOW],
    ) -> Builder<'a> {
        self.answer_function(air, opcode, Expr::ZERO, after)
    }

    /// [`Self::answer`] for an operation whose immediate is `function`.
    pub(super) fn answer_function(
        self,
        air: &Builder<'a>,
        opcode: impl Into<Expr<'a>>,
        function: Expr<'a>,
        after: [Expr<'a>; STACK_WINDOW],
    ) -> Builder<'a> {
        let Self { is_active, context, clk, before } = self;
        air.binary("activity_is_binary", is_active);
        let (active, opcode) = (air.when(is_active), opcode.into());
        active.receive("request", Delegation { opcode, function, context, clk, before, after });
        active
    }

    /// An access to a whole word in the request's cycle: a write if `writes` is 1, a read if 0.
    pub(super) fn access(
        self,
        slot: u64,
        writes: Expr<'a>,
        address: Expr<'a>,
        word: [Expr<'a>; 4],
    ) -> MemoryAccess<Expr<'a>> {
        let (context, time) = (self.context, access_time(self.clk, slot));
        MemoryAccess { writes_first: writes, writes_rest: writes, context, address, time, word }
    }
}

/// The `N` elements that start at cell `at`, the deepest first.
pub fn elements_at<T: Copy, const N: usize>(cells: &[T], at: usize) -> [T; N] {
    array::from_fn(|i| cells[at + N - 1 - i])
}

/// The inverse of [`elements_at`].
pub fn set_elements<T: Copy, const N: usize>(cells: &mut [T], at: usize, elements: [T; N]) {
    cells[at..at + N].copy_from_slice(&elements);
    cells[at..at + N].reverse();
}
