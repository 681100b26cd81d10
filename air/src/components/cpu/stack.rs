//! Moving cells: routing from the table of operations, overflow, and the conditional swaps.

use alloc::format;

use septet_core::{
    Opcode::{self, CSwap, CSwapW, Pad, SDepth},
    Route, STACK_WINDOW, Shift,
};

use super::{Cycle, Flags};
use crate::{
    circuit::{Builder, Expr},
    messages::Overflow,
};

impl<'a> Flags<'a> {
    /// The flag of the operations that push a cell.
    pub fn shift_right(&self) -> Expr<'a> {
        self.matching(|opcode| opcode.shift() == Shift::Right)
    }

    /// The flag of the operations that pop a cell. `END` does if its `ends_loop` is 1.
    pub fn shift_left(&self, ends_loop: Expr<'a>) -> Expr<'a> {
        self.matching(|opcode| opcode.shift() == Shift::Left) + self.of(Opcode::End) * ends_loop
    }
}

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, flags, .. } = *cycle;
    routing(&air.scope("stack"), cycle);
    overflow(&air.scope("overflow"), cycle);

    cycle.operation(air, Pad).zero("result", next.stack[0]);
    cycle.operation(air, SDepth).equal("result", next.stack[0], now.depth);

    let swaps = now.stack[0];
    air.when(flags.any(&[CSwap, CSwapW])).binary("stack/swap_condition_is_binary", swaps);
    for (opcode, size) in [(CSwap, 1), (CSwapW, 4)] {
        let swap = cycle.operation(air, opcode);
        for cell in 0..size {
            let (upper, lower) = (now.stack[1 + cell], now.stack[1 + size + cell]);
            let change = swaps * (lower - upper);
            swap.equal(&format!("upper[{cell}]"), next.stack[cell], upper + change);
            swap.equal(&format!("lower[{cell}]"), next.stack[size + cell], lower - change);
        }
    }
}

/// Each cell that an operation copies comes from where [`Opcode::route`] says.
fn routing<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, flags, .. } = cycle;
    for cell in 0..STACK_WINDOW {
        let mismatch = |source: usize| {
            let listed = flags.matching(|opcode| opcode.route(cell) == Route::Copy(source));
            // The table lists `END` as keeping its cells. That of a loop pops one.
            let copies = match source.checked_sub(cell) {
                Some(0) => listed - cycle.ends_loop(),
                Some(1) => listed + cycle.ends_loop(),
                _ => listed,
            };
            copies * (next.stack[cell] - now.stack[source])
        };
        air.zero(&format!("cell_is_routed[{cell}]"), (0..STACK_WINDOW).map(mismatch).sum());
    }
}

/// Cells below the visible ones form a linked list on the bus. An entry's id is the cycle after
/// its push, so `overflow` only ever names entries of the past, each of them once.
fn overflow<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch, flags } = *cycle;
    let (pushes, pops) = (flags.shift_right(), flags.shift_left(scratch[0]));
    let last = STACK_WINDOW - 1;

    let push = air.when(pushes);
    push.equal("id_is_fresh", next.overflow, now.clk + 1);
    push.equal("depth_grows", next.depth, now.depth + 1);
    let (value, below, depth) = (now.stack[last], now.overflow, now.depth);
    push.send("push", Overflow { id: next.overflow, value, below, depth });

    // On an empty list this takes entry 0, which the statement supplies: a zero, at depth 16.
    let (value, below, depth) = (next.stack[last], next.overflow, next.depth);
    air.when(pops).receive("pop", Overflow { id: now.overflow, value, below, depth });

    let rest = air.when(1 - pushes - pops - cycle.starts_call() - cycle.ends_call());
    rest.equal("top_is_kept", next.overflow, now.overflow);
    rest.equal("depth_is_kept", next.depth, now.depth);
}
