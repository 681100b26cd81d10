//! The clock, the frame pointer, and entering and leaving contexts.

use septet_core::{
    FMP_MIN, FMP_SYSCALL,
    Opcode::{Assert, Call, Caller, Clk, Dyn, FmpAdd, FmpUpdate, Halt, SysCall},
    STACK_WINDOW,
};

use super::{Cycle, DynamicCaller, State};
use crate::{
    circuit::{Builder, Expr},
    messages::{BlockHash, FramePointer, SavedContext},
};

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>, dynamic_caller: DynamicCaller) {
    let Cycle { now, next, scratch: [.., callee], flags } = *cycle;
    let system = air.scope("system");
    system.equal("clock_ticks", next.clk, now.clk + 1 - flags.of(Halt));

    let stays = 1 - cycle.starts_call() - cycle.ends_call();
    let same_context = system.when(stays);
    same_context.equal("context_is_kept", next.context, now.context);
    same_context.equal("in_syscall_is_kept", next.in_syscall, now.in_syscall);
    let fmp_change = flags.of(FmpUpdate) * now.stack[0];
    system.equal("fmp_changes_by_fmpupdate", stays * (next.fmp - now.fmp), fmp_change);
    let mut keeps_procedure = stays + flags.of(SysCall);
    if let DynamicCaller::Callee = dynamic_caller {
        keeps_procedure = keeps_procedure - flags.of(Dyn);
        dynamic_call(&cycle.operation(air, Dyn), cycle);
    }
    system.when(keeps_procedure).equal("procedure_is_kept", next.procedure, now.procedure);
    calls(air, cycle);

    // `DYN` turns a hash on the stack into an address, and `CALLER` an address into one.
    let digest = [3, 2, 1, 0].map(|cell| next.stack[cell]);
    let hash = BlockHash { address: callee, digest };
    system.when(flags.any(&[Dyn, Caller])).look_up("top_word_is_a_hash", hash);
    let caller = cycle.operation(air, Caller);
    caller.equal("is_in_a_syscall", now.in_syscall, 1);
    caller.equal("names_the_procedure", callee, now.procedure);

    cycle.operation(air, Assert).equal("operand_is_one", now.stack[0], 1);
    cycle.operation(air, Clk).equal("result", next.stack[0], now.clk);
    cycle.operation(air, FmpAdd).equal("result", next.stack[0], now.stack[0] + now.fmp);
    cycle.operation(air, FmpUpdate).look_up("stays_in_range", FramePointer { value: next.fmp });
}

/// A `dyncall` is a `CALL` whose child is `DYN`, and that `DYN` hands `procedure` on to its callee.
///
/// It is told from a `dynexec` by `procedure == pc`, which `CALL` has just made true. No later
/// `DYN` finds that: `procedure` is then the address of another kind of block, unless the callee is
/// `DYN` again, which meets the same stack and never ends.
fn dynamic_call<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch: [.., ratio, callee], .. } = *cycle;
    let distance = now.procedure - now.pc;
    air.zero("exec_keeps_the_procedure", distance * (next.procedure - now.procedure));
    air.equal("call_enters_the_callee", next.procedure - callee, distance * ratio);
}

fn calls<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, .. } = *cycle;
    let saved = |state: State<Expr<'a>>| {
        let State { context, fmp, procedure, depth, overflow, .. } = state;
        SavedContext { frame: now.frame, context, fmp, procedure, depth, overflow }
    };

    let enter = air.scope("enter").when(cycle.starts_call());
    enter.zero("not_from_a_syscall", now.in_syscall);
    enter.equal("depth_is_sixteen", next.depth, STACK_WINDOW as u64);
    enter.zero("overflow_is_hidden", next.overflow);
    enter.send("saved_context", saved(now));

    let call = cycle.operation(air, Call);
    call.equal("context_is_new", next.context, now.clk + 1);
    call.equal("fmp_starts_over", next.fmp, FMP_MIN);
    call.zero("is_no_syscall", next.in_syscall);
    call.equal("procedure_is_the_callee", next.procedure, next.pc);

    let syscall = cycle.operation(air, SysCall);
    syscall.zero("context_is_the_root", next.context);
    syscall.equal("fmp_starts_over", next.fmp, FMP_SYSCALL);
    syscall.equal("is_a_syscall", next.in_syscall, 1);

    let leave = air.scope("leave").when(cycle.ends_call());
    leave.zero("overflow_is_empty", now.overflow);
    leave.zero("syscall_is_over", next.in_syscall);
    leave.receive("saved_context", saved(next));
}
