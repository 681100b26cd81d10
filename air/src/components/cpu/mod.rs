//! The core of the machine: system registers, decoder and stack, one row a cycle.
//!
//! A row holds the state before its operation, and the next row the state after. `HALT` changes
//! nothing, so the core can idle anywhere: after the program, or at the end of a segment.

mod decoder;
mod field_ops;
mod flags;
mod io_ops;
mod stack;
mod system;
#[cfg(test)]
mod tests;
mod u32_ops;

pub use decoder::{ROOT_FRAME, continuation_id};
pub use flags::Flags;
use septet_core::{Opcode, STACK_WINDOW};

use crate::{
    cells,
    circuit::{Builder, Expr, Frame},
};

/// The number of scratch registers.
pub const SCRATCH: usize = 5;

cells! {
    /// All that one cycle hands to the next.
    pub struct State<T> {
        /// The cycles so far.
        clk: T,
        /// The memory context.
        context: T,
        /// The frame pointer.
        fmp: T,
        /// 1 inside a syscall.
        in_syscall: T,
        /// The code address of the procedure that the latest open `call` or `dyncall` entered.
        procedure: T,
        /// The code address of the block to open, or of the next unread slot of a batch.
        pc: T,
        /// The top entry of the block stack.
        frame: T,
        /// What is left of the current group: operations, then a terminator.
        group: T,
        /// How many operations of that group have run.
        op_index: T,
        /// The visible cells, top first.
        stack: [T; STACK_WINDOW],
        /// The depth of this context's stack.
        depth: T,
        /// The id of the first cell below the visible ones, or 0.
        overflow: T,
    }

    /// The operation of a cycle.
    pub struct OpBits<T> {
        /// The opcode, least significant bit first.
        bits: [T; 7],
        /// 1 for opcodes that start with `101`.
        e0: T,
        /// 1 for opcodes that start with `11`.
        e1: T,
    }

    /// One cycle.
    pub struct Row<T> {
        /// The machine before the cycle.
        state: State<T>,
        /// What it does.
        op: OpBits<T>,
        /// Values whose meaning depends on the operation.
        scratch: [T; SCRATCH],
    }
}

impl OpBits<u64> {
    /// The columns that select `opcode`.
    pub fn of(opcode: Opcode) -> Self {
        let value = opcode.value();
        Self {
            bits: core::array::from_fn(|bit| value >> bit & 1),
            e0: u64::from(value >> 4 == 0b101),
            e1: u64::from(value >> 5 == 0b11),
        }
    }
}

/// What the rules of a cycle speak of.
struct Cycle<'a> {
    now: State<Expr<'a>>,
    next: State<Expr<'a>>,
    scratch: [Expr<'a>; SCRATCH],
    flags: Flags<'a>,
}

impl<'a> Cycle<'a> {
    /// A builder for the rules of one operation, named after it.
    fn operation(&self, air: &Builder<'a>, opcode: Opcode) -> Builder<'a> {
        air.scope(&opcode.name().to_ascii_lowercase()).when(self.flags.of(opcode))
    }

    /// 1 on an `END` that pops a loop's condition.
    fn ends_loop(&self) -> Expr<'a> {
        self.flags.of(Opcode::End) * self.scratch[0]
    }

    /// 1 on an `END` that leaves a context.
    fn ends_call(&self) -> Expr<'a> {
        self.flags.of(Opcode::End) * self.scratch[1]
    }

    /// 1 on an operation that enters a context.
    fn starts_call(&self) -> Expr<'a> {
        self.flags.any(&[Opcode::Call, Opcode::SysCall])
    }
}

/// Which procedure `CALLER` names after a `dyncall`.
#[derive(Clone, Copy)]
enum DynamicCaller {
    Callee,
    /// The `DYN` block itself, as in proofs of format 1.
    DynBlock,
}

pub(super) fn constrain(air: &Builder) {
    constrain_with(air, DynamicCaller::Callee);
}

/// The core with which proofs of format 1 were made.
pub(super) fn constrain_in_format_1(air: &Builder) {
    constrain_with(air, DynamicCaller::DynBlock);
}

fn constrain_with(air: &Builder, dynamic_caller: DynamicCaller) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    air.carry(now.state);

    let flags = Flags::new(now.op);
    flags.constrain(&air.scope("op"));
    let cycle = Cycle { now: now.state, next: next.state, scratch: now.scratch, flags };
    decoder::constrain(air, &cycle);
    system::constrain(air, &cycle, dynamic_caller);
    stack::constrain(air, &cycle);
    field_ops::constrain(air, &cycle);
    u32_ops::constrain(air, &cycle);
    io_ops::constrain(air, &cycle);
}
