//! Makes the operations of the run those of the program.
//!
//! `group` says what may come next. Inside a span it holds operations to peel off; when only a
//! terminator is left, that names a control operation. Whoever opens a child pushes a continuation
//! on the block stack, and the child's `END` pops it into `pc` and `group`.

use core::ops::{Add, Mul};

use septet_core::{
    Opcode::{self, Call, Dyn, End, Halt, Join, Loop, Repeat, Respan, Span, Split, SysCall},
    program::{GROUP_BASE, GROUP_OPS, Terminator},
};

use super::Cycle;
use crate::{
    circuit::{Builder, Expr},
    messages::{Block, Continuation, OpGroup},
};

/// The id of the continuation that ends the program. Below it lies 0, which nobody can pop.
pub const ROOT_FRAME: u64 = 1;

/// The id of the continuation that cycle `clk` pushes. `JOIN` also pushes the id after it.
///
/// Ids never repeat, and `frame` only holds ids of the past. So an `END` cannot pop an entry that
/// is pushed later, although the bus has no order.
pub fn continuation_id<T: Add<u64, Output = T> + Mul<u64, Output = T>>(clk: T) -> T {
    clk * 2 + 2
}

fn terminator<'a>(terminator: Terminator) -> Expr<'a> {
    (terminator as u64).into()
}

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, flags, .. } = cycle;
    let fetches = operations(&air.scope("decoder"), cycle);
    entering(air, cycle);
    block_stack(air, cycle);
    ending(&cycle.operation(air, End), cycle);

    let counts = 1 - flags.matching(Opcode::is_control) - fetches;
    let op_index = counts * (now.op_index + 1) + flags.of(Halt) * now.op_index;
    air.equal("decoder/op_index_counts", next.op_index, op_index);

    let halt = cycle.operation(air, Halt);
    halt.equal("keeps_pc", next.pc, now.pc);
    halt.equal("keeps_group", next.group, now.group);
}

/// The operations inside a span. Returns the flag of those that fetch a new group.
fn operations<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) -> Expr<'a> {
    let Cycle { now, next, scratch, flags } = cycle;
    let in_span = 1 - flags.matching(Opcode::is_control);
    let has_immediate = flags.matching(Opcode::has_immediate);

    // An operation reads its immediate, if it has one, and then perhaps the next group.
    let slots = next.pc - now.pc;
    air.zero("reads_one_group_at_most", (in_span * slots - has_immediate * 2) * (slots - 1));
    let fetches = in_span * slots - has_immediate;
    air.when(has_immediate).look_up("immediate", OpGroup { address: now.pc, value: scratch[0] });

    // Any opcode can be peeled off in the field. But at most nine of them and a terminator spell a
    // number below the modulus, so only the group's own digits ever lead to a terminator.
    let rest = now.group - flags.opcode();
    air.when(in_span - fetches).equal("opcode_is_peeled_off", rest, next.group * GROUP_BASE);
    let beyond = (0..GROUP_OPS as u64).map(|index| next.op_index - index).product();
    air.zero("group_has_nine_operations_at_most", beyond);

    let fetch = air.when(fetches);
    fetch.equal("group_is_used_up", rest, terminator(Terminator::More) * GROUP_BASE);
    fetch.look_up("next_group", OpGroup { address: next.pc - 1, value: next.group });
    fetches
}

/// Opening a block or a batch, and starting another iteration.
fn entering<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch: [first, second, _, _, callee], flags } = *cycle;
    let condition = now.stack[0];
    let open = terminator(Terminator::Open);
    let decoder = air.scope("decoder");

    let opens = flags.any(&[Span, Join, Split, Loop, Dyn, Call, SysCall]);
    decoder.when(opens).equal("opening_is_due", now.group, open);
    let block = Block { address: now.pc, opcode: flags.opcode(), first, second };
    decoder.when(opens + flags.of(Respan)).look_up("block", block);

    let takes_first = flags.any(&[Span, Respan, Join, Loop, Call, SysCall]);
    decoder.when(takes_first).equal("goes_to_first_child", next.pc, first);
    decoder.when(flags.any(&[Span, Respan])).equal("loads_first_group", next.group, second);
    let descends = flags.any(&[Join, Split, Dyn, Call, SysCall, Repeat]);
    decoder.when(descends).equal("child_opens_next", next.group, open);
    decoder.when(flags.any(&[Split, Loop])).binary("condition_is_binary", condition);

    cycle.operation(air, Respan).equal("is_due", now.group, terminator(Terminator::Respan));
    cycle.operation(air, Split).equal("takes_branch", next.pc, condition.select(first, second));
    let after_loop = condition.select(open, terminator(Terminator::Close));
    cycle.operation(air, Loop).equal("enters_or_skips", next.group, after_loop);
    // The system rules tie `callee` to the hash on the stack.
    cycle.operation(air, Dyn).equal("goes_to_callee", next.pc, callee);

    let repeat = cycle.operation(air, Repeat);
    repeat.equal("is_due", now.group, terminator(Terminator::LoopTail));
    repeat.equal("condition_is_one", condition, 1);
    repeat.equal("goes_to_same_body", next.pc, now.pc);
}

/// What is pushed on the block stack.
fn block_stack<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch: [_, second, afterwards, ..], flags } = *cycle;
    let decoder = air.scope("decoder");

    let closes = flags.any(&[Join, Split, Dyn]);
    let iterates = flags.of(Repeat) + flags.of(Loop) * now.stack[0];
    let pushes = closes + iterates + cycle.starts_call();
    let due = closes * terminator(Terminator::Close)
        + iterates * terminator(Terminator::LoopTail)
        + cycle.starts_call() * terminator(Terminator::Return);
    decoder.equal("continuation_fits_the_block", pushes * afterwards, due);

    // It remembers the child's address, where `REPEAT` finds the body again.
    let id = continuation_id(now.clk);
    let own = Continuation { id, below: now.frame, pc: next.pc, group: afterwards };
    decoder.when(pushes).send("continuation", own);
    let open = terminator(Terminator::Open);
    let sibling = Continuation { id: id + 1, below: id, pc: second, group: open };
    cycle.operation(air, Join).send("second_child", sibling);

    let moved = (1 - flags.of(End)) * (next.frame - now.frame);
    decoder.equal("frame_follows_pushes", moved, pushes * (id - now.frame) + flags.of(Join));
}

fn ending<'a>(end: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch: [ends_loop, ends_call, ..], .. } = *cycle;
    end.binary_each("kind_is_binary", [ends_loop, ends_call]);
    end.zero("one_kind_at_most", ends_loop * ends_call);
    let due = (1 - ends_loop - ends_call) * terminator(Terminator::Close)
        + ends_loop * terminator(Terminator::LoopTail)
        + ends_call * terminator(Terminator::Return);
    end.equal("is_due", now.group, due);
    end.when(ends_loop).zero("condition_is_zero", now.stack[0]);

    let top = Continuation { id: now.frame, below: next.frame, pc: next.pc, group: next.group };
    end.receive("continuation", top);
}
