//! Code that the program's hash does not cover.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        code::{ADDRESS_STEP, ROOT_ADDRESS, Row},
    },
};
use septet_core::{Felt, Kernel, Opcode::*, Operation, rpo};
use septet_kit::{Run, Tree, minus, plus, puppet::Puppet, span};
use septet_processor::trace::ComponentTrace;

use super::{Account, Forgery, MemberForgery, MemberRedundancy};

/// Makes a row's output the permutation of its input.
pub fn rehash(row: &mut Row<u64>) {
    row.output = rpo::permute(row.input.map(Felt::new)).map(|element| element.as_int());
}

/// Makes the statement speak of the hash that a row holds.
pub fn claim_hash_of(puppet: &mut Puppet, row: usize) {
    puppet.statement.program_hash = rpo::digest(&puppet.code[row].output.map(Felt::new)).into();
}

/// A span of two batches, which fails in the first.
fn long_span() -> Tree {
    let push = Operation::push(Felt::new(5));
    span([[push; 7].as_slice(), &[Assert.into(), push]].concat())
}

/// The rows of a program, without the null row.
fn rows_of(tree: &Tree) -> Vec<Row<u64>> {
    tree.on(&[]).puppet().code.split_off(1)
}

/// A puppet that runs `INCR` at the root, but claims to run `claimed`.
fn impostor(claimed: &Tree) -> Puppet {
    let mut puppet = span([Incr]).on(&[]).puppet();
    puppet.statement.program_hash = claimed.on(&[]).program.hash();
    puppet
}

/// Appends rows as one block at the next address, and returns them.
fn append<'a>(puppet: &'a mut Puppet, rows: &[Row<u64>]) -> &'a mut [Row<u64>] {
    let first = puppet.code.len();
    let start = first as u64 * ADDRESS_STEP;
    for (address, &row) in (start..).step_by(ADDRESS_STEP as usize).zip(rows) {
        puppet.code.push(Row { address, start, first: address + 1, ..row });
    }
    &mut puppet.code[first..]
}

/// An honest run, beside rows that it does not use.
fn beside(rows: &[Row<u64>], edit: impl FnOnce(&mut [Row<u64>])) -> Run {
    let mut puppet = span([Incr]).on(&[]).puppet();
    edit(append(&mut puppet, rows));
    puppet.finish()
}

/// The run of `tree` after an edit of its code.
fn edited(tree: Tree, edit: impl FnOnce(&mut Vec<Row<u64>>)) -> Run {
    let mut puppet = tree.on(&[]).puppet();
    edit(&mut puppet.code);
    puppet.finish()
}

/// The run of `tree` under the hash that comes of another capacity in the root's last row.
fn other_capacity(tree: Tree, row: usize, element: usize) -> Run {
    let mut puppet = tree.on(&[]).puppet();
    let cell = &mut puppet.code[row].input[element];
    *cell = plus(*cell, 1);
    rehash(&mut puppet.code[row]);
    claim_hash_of(&mut puppet, row);
    puppet.finish()
}

/// A row is of one kind minus once and of another once, and so takes up no address.
fn cancelling_kinds(negative: usize) -> Run {
    let [batch, control, syscall] =
        [span([Neg]), Tree::Dyn, span([Incr]).syscalled()].map(|tree| rows_of(&tree)[0]);
    let mut row = [batch, control, Row { first: ROOT_ADDRESS, ..syscall }, batch][negative];
    let mut kind = [1, 0, 0, 0, 0];
    (kind[3], kind[negative]) = ((negative == 0).into(), minus(1));
    row.kind = Cells::from_cells(kind);

    let mut puppet = span([Incr]).on(&[]).puppet();
    puppet.statement.kernel = Kernel::new(vec![puppet.statement.program_hash]).unwrap();
    let appended = &mut append(&mut puppet, &[row])[0];
    if row.opcode != Span.value() {
        appended.first = row.first;
    }
    let address = appended.address;
    puppet.finish().set("code.address", 3, address).set("code.start", 3, address).clone()
}

const FORGERIES: &[Forgery] = &[
    // A row that is a batch "minus once" vouches for a false permutation.
    ("code/kind_is_binary", || {
        let mut puppet = impostor(&span([Assert]));
        puppet.code[1].output = rows_of(&span([Assert]))[0].output;
        let root = puppet.code[1];
        let kind = &mut append(&mut puppet, &[root])[0].kind;
        (kind.opaque, kind.first_batch) = (2, minus(1));
        puppet.finish()
    }),
    ("code/one_kind_at_most", || {
        let mut run = beside(&rows_of(&span([Neg])), |rows| rows[0].kind.opaque = 1);
        run.set("code.address", 3, 4 * ADDRESS_STEP).set("code.start", 3, 4 * ADDRESS_STEP);
        run
    }),
    // Two blocks share the root's address: one has its hash, the other runs.
    ("code/address_advances", || {
        edited(span([Assert]), |code| code.extend(rows_of(&span([Incr]))))
    }),
    // Another row vouches for the root's hash.
    ("code/block_starts_here", || {
        let mut puppet = impostor(&span([Assert]));
        append(&mut puppet, &rows_of(&span([Assert])))[0].start = ROOT_ADDRESS;
        puppet.finish()
    }),
    ("code/control/opcode_opens_a_block", || {
        beside(&rows_of(&Tree::Dyn), |rows| {
            (rows[0].opcode, rows[0].input[1], rows[0].first) = (Span.value(), Span.value(), 0);
            rehash(&mut rows[0]);
        })
    }),
    // A sequence runs as a branch.
    ("code/control/domain_is_the_opcode", || {
        edited(span([Assert]).then(span([Incr])), |code| code[1].opcode = Split.value())
    }),
    ("code/control/syscall_opcode", || {
        edited(span([Noop]).called().then(span([Noop]).syscalled()), |code| {
            (code[2].kind.control, code[2].kind.syscall) = (0, 1);
        })
    }),
    // A span is skipped as a loop.
    ("code/span/opens_with_span", || edited(span([Assert]), |code| code[1].opcode = Loop.value())),
    ("code/span/goes_on_with_respan", || {
        beside(&rows_of(&long_span()), |rows| rows[1].opcode = Span.value())
    }),
    // The second batch passes for the whole span.
    ("code/span/capacity_starts_at_zero", || {
        edited(long_span(), |code| {
            let Row { input, output, second, .. } = code.pop().unwrap();
            code[1] = Row { input, output, second, ..code[1] };
        })
    }),
    // The first batch drops where it should assert.
    ("code/span/capacity_is_kept", || {
        edited(long_span(), |code| {
            code[1].second += (Drop.value() - Assert.value()) << 49;
            code[1].input[4] = code[1].second;
            rehash(&mut code[1]);
        })
    }),
    ("code/span/start_is_kept", || {
        let mut puppet = impostor(&long_span());
        append(&mut puppet, &rows_of(&long_span()))[1].start = ROOT_ADDRESS;
        puppet.finish()
    }),
    ("code/span/batch_follows_a_batch", || {
        beside(&rows_of(&long_span()), |rows| {
            rows[0].kind = Cells::from_cells([1]);
        })
    }),
    // A second instance starts in the middle of a span, and says that this began at the root.
    ("code/span/first_row_starts_a_block", || {
        let mut run = impostor(&long_span()).finish();
        let (address, end) = (2 * ADDRESS_STEP, 3 * ADDRESS_STEP);
        let tail =
            Row { address, start: ROOT_ADDRESS, first: address + 1, ..rows_of(&long_span())[1] };
        let idle = Row { address: end, start: end, ..Row::zeroed() };
        run.traces.push(ComponentTrace::from_rows(Component::Code, &[tail, idle]));
        run.follow();
        run
    }),
    // PUSH reads the slot after its immediate.
    ("code/span/reading_starts_at_slot_1", || {
        edited(span([Operation::push(Felt::new(5))]), |code| code[1].first += 1)
    }),
    ("code/span/first_group_is_slot_0", || {
        edited(span([Assert]), |code| code[1].second = rows_of(&span([Incr]))[0].second)
    }),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("code/kind_is_binary", 0..4, cancelling_kinds),
    ("code/control/domain_is_the_opcode", rpo::CAPACITY, |element| {
        other_capacity(span([Noop]).called(), 1, element)
    }),
    ("code/span/capacity_starts_at_zero", rpo::CAPACITY, |element| {
        other_capacity(span([Noop]), 1, element)
    }),
    ("code/span/capacity_is_kept", rpo::CAPACITY, |element| {
        other_capacity(span([Operation::push(Felt::new(5)); 8]), 2, element)
    }),
];

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[(
    "code/kind_is_binary",
    4..5,
    "with any other value the row starts a block at its own address, yet keeps the start of the \
         batch before, which is lower",
)];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    member_forgeries: MEMBER_FORGERIES,
    redundant_members: REDUNDANT_MEMBERS,
    ..Account::EMPTY
};

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
