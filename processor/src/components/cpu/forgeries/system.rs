//! Registers that change when they must not, and calls that do not isolate their callee.

use septet_air::components::code::ADDRESS_STEP;
use septet_core::Opcode::{self, *};
use septet_kit::{
    Run, Tree,
    puppet::{Effect, Puppet, hash_cells},
    span,
};

use super::{Account, Forgery, Redundancy};

fn idle() -> Tree {
    span([Noop, Noop])
}

fn in_a_noop(tamper: fn(&mut Effect)) -> Run {
    idle().on(&[]).puppet().at(Noop, tamper).finish()
}

fn in_a_call(tamper: fn(&mut Effect)) -> Run {
    idle().called().on(&[]).puppet().at(Call, tamper).finish()
}

fn in_a_syscall(tamper: fn(&mut Effect)) -> Run {
    idle().syscalled().on(&[]).puppet().at(SysCall, tamper).finish()
}

/// Code that asks the kernel who called.
fn asker() -> Tree {
    span([Caller]).syscalled()
}

/// `code` with the hash of [`asker`] on the stack. That is in the program, but only `DYN` runs it.
fn with_asker(code: Tree) -> Puppet {
    asker().or_else(code).on(&[&[0], &asker().hash_cells()[..]].concat()).puppet()
}

const FORGERIES: &[Forgery] = &[
    ("cpu/system/clock_ticks", || in_a_noop(|op| op.next.clk = 0)),
    ("cpu/system/context_is_kept", || in_a_noop(|op| op.next.context = 7)),
    ("cpu/system/in_syscall_is_kept", || in_a_noop(|op| op.next.in_syscall = 1)),
    ("cpu/system/fmp_changes_by_fmpupdate", || in_a_noop(|op| op.next.fmp = 0)),
    ("cpu/system/procedure_is_kept", || in_a_syscall(|op| op.next.procedure = op.next.pc)),
    ("cpu/call/context_is_new", || in_a_call(|op| op.next.context = 0)),
    ("cpu/call/fmp_starts_over", || in_a_call(|op| op.next.fmp += 1)),
    ("cpu/call/is_no_syscall", || in_a_call(|op| op.next.in_syscall = 1)),
    ("cpu/call/procedure_is_the_callee", || in_a_call(|op| op.next.procedure = 0)),
    ("cpu/syscall/context_is_the_root", || in_a_syscall(|op| op.next.context = 1)),
    ("cpu/syscall/fmp_starts_over", || in_a_syscall(|op| op.next.fmp = 1 << 30)),
    ("cpu/syscall/is_a_syscall", || in_a_syscall(|op| op.next.in_syscall = 0)),
    ("cpu/enter/depth_is_sixteen", || in_a_call(|op| op.next.depth = 17)),
    ("cpu/enter/not_from_a_syscall", || idle().called().syscalled().on(&[]).puppet().finish()),
    ("cpu/leave/syscall_is_over", || {
        let returning = idle().syscalled().on(&[]).puppet().at(End, |_| ());
        returning.at(End, |op| op.next.in_syscall = 1).finish()
    }),
    ("cpu/caller/is_in_a_syscall", || span([Caller]).on(&[]).puppet().finish()),
    // The kernel is told that the root called it.
    ("cpu/caller/names_the_procedure", || {
        let puppet = span([Caller]).syscalled().called().on(&[]).puppet();
        let root = puppet.code[1];
        let blame_root = |op: &mut Effect| {
            op.scratch[4] = root.address;
            op.next.stack[..4].copy_from_slice(&hash_cells(&root));
        };
        puppet.at(Caller, blame_root).finish()
    }),
    // A procedure takes the name of one that it runs in its own context.
    ("cpu/dyn/exec_keeps_the_procedure", || {
        let puppet = with_asker(idle().then(Tree::Dyn).called());
        puppet.at(Dyn, |op| op.next.procedure = op.next.pc).finish()
    }),
    // The callee hides behind the hash of `DYN`.
    ("cpu/dyn/call_enters_the_callee", || {
        let puppet = with_asker(Tree::Dyn.called());
        let block = puppet.code.iter().find(|row| row.opcode == Dyn.value()).unwrap().address;
        puppet.at(Dyn, |op| op.next.procedure = block).finish()
    }),
    ("cpu/overflow/id_is_fresh", || {
        span([Pad, Drop]).on(&[]).puppet().at(Pad, |op| op.next.overflow = 99).finish()
    }),
    ("cpu/overflow/depth_grows", || {
        span([Pad, Drop]).on(&[]).puppet().at(Pad, |op| op.next.depth = 16).finish()
    }),
    ("cpu/overflow/depth_is_kept", || {
        let puppet = idle().on(&[]).puppet().at(Noop, |op| op.next.depth = 99);
        puppet.at(Noop, |op| op.next.depth = 16).finish()
    }),
    ("cpu/overflow/top_is_kept", || {
        let puppet = span([Noop, Pad, Drop, Noop]).on(&[]).puppet();
        puppet.at(Noop, |op| op.next.overflow = 99).at(Noop, |op| op.next.overflow = 0).finish()
    }),
];

const REDUNDANT: &[Redundancy] = &[
    (
        "cpu/enter/overflow_is_hidden",
        "the callee must empty its overflow, so it would pop an entry that its owner pops again",
    ),
    ("cpu/leave/overflow_is_empty", "nobody could pop the entries that the callee left"),
];

pub const ACCOUNT: Account =
    Account { forgeries: FORGERIES, redundant: REDUNDANT, ..Account::EMPTY };

#[test]
fn a_second_copy_of_the_dyn_block_changes_no_caller() {
    let with_copy = |code: Tree, parent: Opcode| {
        let mut puppet = with_asker(code);
        let mut copy = *puppet.code.iter().find(|row| row.opcode == Dyn.value()).unwrap();
        copy.address = puppet.code.last().unwrap().address + ADDRESS_STEP;
        copy.start = copy.address;
        let mut rows = puppet.code.iter_mut();
        rows.find(|row| row.opcode == parent.value()).unwrap().first = copy.address;
        puppet.code.push(copy);
        puppet
    };
    let run = with_copy(Tree::Dyn.called(), Call).finish();
    run.assert_accepted();
    assert_eq!(run.statement.outputs.values()[..4], asker().hash_cells());

    let executes = Tree::Dyn.then(idle());
    let run = with_copy(executes.clone().called(), Join).finish();
    run.assert_accepted();
    assert_eq!(run.statement.outputs.values()[..4], executes.hash_cells());
}

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
