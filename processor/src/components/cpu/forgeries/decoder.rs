//! Runs that leave the path of their program.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        code::ROOT_ADDRESS,
        cpu::{OpBits, Row},
    },
};
use septet_core::{
    Felt,
    Opcode::{self, *},
    Operation,
};
use septet_kit::{
    Run, Tree, minus, over, plus,
    puppet::{CLOSE, Effect, LOOP_TAIL, OPEN, Puppet},
    span,
};

use super::{
    Account, Forgery, MemberForgery, MemberRedundancy, Redundancy,
    code::{claim_hash_of, rehash},
    member,
};

fn branches() -> Tree {
    span([Neg]).or_else(span([Incr]))
}

fn sequence() -> Tree {
    span([Neg]).then(span([Incr]))
}

/// A loop after its first iteration, with `condition` on top.
fn after_an_iteration(condition: u64) -> Puppet {
    span([Noop]).looped().on(&[1, condition]).puppet().at(End, |_| ())
}

/// A program of one operation with the opcode `value`, run as `model` with these op bits.
fn with_opcode(value: u64, model: Operation, e0: u64, e1: u64) -> Run {
    let mut puppet = span([model]).on(&[]).puppet();
    let group = CLOSE * 128 + value;
    let mut run = span([model]).on(&[]).puppet().finish();
    (puppet.code[1].input[4], puppet.code[1].second) = (group, group);
    rehash(&mut puppet.code[1]);
    claim_hash_of(&mut puppet, 1);

    run.statement.program_hash = puppet.statement.program_hash;
    run.trace_mut(Component::Code).set_row(1, puppet.code[1]);
    run.edit_rows(Component::Cpu, |rows: &mut Vec<Row<u64>>| {
        (rows[0].scratch[1], rows[1].state.group) = (group, group);
        rows[1].op = OpBits { bits: Cells::from_cells((0..7).map(|bit| value >> bit & 1)), e0, e1 };
    });
    run.follow();
    run
}

/// Five operations are read as nine others: their group plus twice the modulus.
fn reread(tamper: fn(&mut Effect)) -> Run {
    let others: [Opcode; 9] = [Incr, Neg, Neg, Neg, Neg, Incr, Noop, Noop, Noop];
    let puppet = span([Neg, Neg, Neg, Neg, Add]).on(&[]).puppet().force(Span);
    others.into_iter().fold(puppet, |puppet, opcode| puppet.force_with(opcode, tamper)).finish()
}

/// An operation on zeros, whose opcode is spelled with `bit` making up for another that is flipped.
fn respelled(opcode: Opcode, bit: usize, flipped: usize) -> Run {
    let mut run = span([opcode]).on(&[]).run();
    run.edit_rows(Component::Cpu, |rows: &mut Vec<Row<u64>>| {
        let OpBits { bits, e0, e1 } = &mut rows[1].op;
        let lost = if bits[flipped] == 1 { 1 << flipped } else { minus(1 << flipped) };
        bits[flipped] ^= 1;
        bits[bit] = plus(bits[bit], over(lost, 1 << bit));
        let [.., b4, b5, b6] = bits.map(Felt::new);
        (*e0, *e1) = ((b6 * (b4 - b4 * b5)).as_int(), (b6 * b5).as_int());
    });
    run.follow().clone()
}

/// The first such spelling that nothing refuses, leaving the rule for this bit aside.
fn blended_operation(bit: usize) -> Run {
    let rule = member("cpu/op/bit_is_binary", bit);
    let opcodes =
        [Noop, Swap, MovUp2, MovDn2, MovUp4, MovDn4, SwapW, Pad, Dup0, Drop, U32Add, U32Mul];
    let flips = |opcode| {
        (0..7).filter(move |&other| other != bit).map(move |other| respelled(opcode, bit, other))
    };
    let mut runs = opcodes.into_iter().flat_map(flips);
    runs.find(|run| run.objections_by_member().keys().all(|who| *who == rule)).expect(&rule)
}

const FORGERIES: &[Forgery] = &[
    // These bits spell MOVUP4 too, and blend it with its three neighbours.
    ("cpu/op/bit_is_binary", || {
        let mut run = span([MovUp4]).on(&[]).run();
        run.set("cpu.op.bits[0]", 1, 2).set("cpu.op.bits[1]", 1, minus(1));
        run
    }),
    // Without a flag, an operation may do anything.
    ("cpu/op/opcode_is_assigned", || with_opcode(31, Incr.into(), 0, 0)),
    ("cpu/op/e0_marks_prefix_101", || with_opcode(HPerm.value(), Incr.into(), 0, 0)),
    ("cpu/op/e1_marks_prefix_11", || with_opcode(MrUpdate.value(), Incr.into(), 0, 0)),
    ("cpu/op/prefix_100_is_even", || with_opcode(65, U32Add.into(), 0, 0)),
    ("cpu/op/prefix_11_ends_in_00", || with_opcode(101, Operation::push(Felt::new(5)), 0, 1)),
    ("cpu/decoder/opcode_is_peeled_off", || {
        span([Neg])
            .on(&[])
            .puppet()
            .force(Span)
            .force_with(Incr, |op| op.next.group = CLOSE)
            .finish()
    }),
    ("cpu/decoder/group_has_nine_operations_at_most", || reread(|_| ())),
    ("cpu/decoder/op_index_counts", || reread(|op| op.next.op_index = 0)),
    // The first operation fetches the second group, which skips eight.
    ("cpu/decoder/group_is_used_up", || {
        let puppet = span([Incr; 10]).on(&[]).puppet();
        let group = puppet.code[1].input[5];
        let fetch = |op: &mut Effect| {
            (op.next.pc, op.next.group, op.next.op_index) = (op.next.pc + 1, group, 0);
        };
        puppet.at(Incr, fetch).finish()
    }),
    // The body runs again without a REPEAT, and its END stands in for the loop's.
    ("cpu/decoder/opening_is_due", || after_an_iteration(0).force(Span).finish()),
    ("cpu/decoder/goes_to_first_child", || {
        sequence().on(&[]).puppet().at(Join, |op| op.next.pc = op.scratch[1]).finish()
    }),
    ("cpu/decoder/loads_first_group", || {
        span([Assert]).on(&[]).puppet().at(Span, |op| op.next.group = CLOSE).finish()
    }),
    ("cpu/decoder/child_opens_next", || {
        branches().on(&[]).puppet().at(Split, |op| op.next.group = CLOSE).finish()
    }),
    ("cpu/decoder/condition_is_binary", || {
        span([Neg]).or_else(span([Neg])).on(&[2]).puppet().finish()
    }),
    // A branch runs as a loop.
    ("cpu/decoder/continuation_fits_the_block", || {
        let puppet = span([Noop]).or_else(span([Neg])).on(&[1, 1, 0]).puppet();
        puppet.at(Split, |op| op.scratch[2] = LOOP_TAIL).finish()
    }),
    ("cpu/decoder/frame_follows_pushes", || {
        let puppet = span([Neg, Incr]).on(&[]).puppet().at(Neg, |op| op.next.frame = 99);
        puppet.at(Incr, |op| op.next.frame = 1).finish()
    }),
    ("cpu/halt/keeps_group", || {
        span([Assert]).on(&[]).puppet().force_with(Halt, |op| op.next.group = CLOSE).finish()
    }),
    ("cpu/halt/keeps_pc", || {
        sequence().on(&[]).puppet().force_with(Halt, |op| op.next.pc += 16).finish()
    }),
    // Seven immediates fill the batch, and the assertion after them is skipped.
    ("cpu/respan/is_due", || {
        let push = Operation::push(Felt::new(5));
        let operations = [[push; 7].as_slice(), &[Assert.into(), push]].concat();
        span(operations).on(&[]).puppet().until(Assert).force(Respan).finish()
    }),
    ("cpu/split/takes_branch", || {
        branches().on(&[1]).puppet().at(Split, |op| op.next.pc = op.scratch[1]).finish()
    }),
    ("cpu/loop/enters_or_skips", || {
        span([Incr]).looped().on(&[0]).puppet().at(Loop, |op| op.next.group = OPEN).finish()
    }),
    ("cpu/dyn/goes_to_callee", || {
        let program = span([Noop]).then(Tree::Dyn.then(span([Incr])));
        let puppet = program.on(&span([Incr]).hash_cells()).puppet();
        let other = puppet.code[1].first;
        puppet.at(Dyn, |op| op.next.pc = other).finish()
    }),
    // The whole program becomes the body of a loop.
    ("cpu/repeat/is_due", || span([Noop]).on(&[1, 1, 0]).puppet().force(Repeat).finish()),
    ("cpu/repeat/condition_is_one", || after_an_iteration(0).force(Repeat).finish()),
    ("cpu/repeat/goes_to_same_body", || {
        after_an_iteration(1).force_with(Repeat, |op| op.next.pc = ROOT_ADDRESS).finish()
    }),
    ("cpu/end/is_due", || span([Assert]).on(&[]).puppet().force(Span).force(End).finish()),
    ("cpu/end/condition_is_zero", || after_an_iteration(1).force(End).finish()),
];

const REDUNDANT: &[Redundancy] = &[
    (
        "cpu/decoder/reads_one_group_at_most",
        "any other distance switches on both peeling and fetching, which leaves `More` in the \
         group: no operation can follow that",
    ),
    (
        "cpu/end/one_kind_at_most",
        "both kinds need the terminator 7 and a saved context, but a call's frame only ever sees \
         `Open` and `Return`",
    ),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("cpu/op/bit_is_binary", 0..7, blended_operation),
    ("cpu/op/prefix_11_ends_in_00", 0..2, |bit| {
        with_opcode(Push.value() + (1 << bit), Operation::push(Felt::new(5)), 0, 1)
    }),
    // An END "of minus two loops" is due where a block should open.
    ("cpu/end/kind_is_binary", 0..1, |_| {
        span([Assert]).on(&[]).puppet().force_with(End, |op| op.scratch[0] = minus(2)).finish()
    }),
];

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[(
    "cpu/end/kind_is_binary",
    1..2,
    "it counts the saved contexts that END takes, but a frame ends once and saves one at most",
)];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    redundant: REDUNDANT,
    member_forgeries: MEMBER_FORGERIES,
    redundant_members: REDUNDANT_MEMBERS,
};

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
