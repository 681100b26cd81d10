//! Paths that open another leaf, reach another root, or have another length than they claim.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        merkle::{self, DEPTH, INDEX, NODE, ROOT},
        request::{elements_at, set_elements},
    },
    messages::Delegation,
};
use septet_core::{Felt, MODULUS, Opcode::*, Operation};
use septet_kit::{Path, Run, Tree, corpus::stack, minus, over, plus, span};
use septet_processor::{components, trace::Requests};

use super::{
    Account, Forgery, Redundancy,
    delegated::{answered_in_halves, flag_for_hperm, impostor},
};

type Row = merkle::Row<u64>;

fn edited(mut run: Run, edit: impl FnOnce(&mut Vec<Row>)) -> Run {
    run.edit_rows(Component::Merkle, edit).follow();
    run
}

/// The honest run that verifies the first leaf.
fn verified(depth: u64) -> Run {
    Path::new(depth, 0).case(span([MpVerify])).run()
}

/// The rows of the first leaf's path answer a request that has other values in some cells.
fn misquoted(depth: u64, claims: &[(usize, u64)]) -> Run {
    let path = Path::new(depth, 0);
    let truth: Vec<_> = path.operands.iter().copied().enumerate().collect();
    let mut cells = stack(&path.operands);
    claims.iter().for_each(|&(cell, value)| cells[cell] = value);
    let run = path.case(span([MpVerify])).stack(&cells).pretend(MpVerify, &truth, claims);
    edited(run, |rows| rows[0].request.before = Cells::from_cells(cells))
}

/// An update of depth two that ends with a root of the prover's choice.
fn chosen_root() -> Run {
    Path::new(2, 0).case(span([MrUpdate])).lie(MrUpdate, &[(NODE, 9)])
}

/// Index 5 opens the leaf one modulus further.
fn wrapped_index(edit: fn(usize, &mut Row)) -> Run {
    let turns = 5 + MODULUS;
    let path = Path::new(64, turns);
    let mut run = path.insist();
    let claimed: [u64; 16] = Cells::from_cells(stack(&path.operands));
    let mut before = claimed;
    before[INDEX] = turns;
    let (opcode, clk) = (MpVerify.value(), run.row_of(MpVerify) as u64);
    let delegations = vec![Delegation { opcode, clk, before, ..Delegation::zeroed() }];
    let mut requests = Requests { delegations, ..Requests::default() };
    let trace = components::merkle::fill(&run.segments[0], &mut requests).unwrap();
    *run.trace_mut(Component::Merkle) = trace;
    edited(run, |rows| {
        rows[0].request.before = claimed;
        rows.iter_mut().enumerate().for_each(|(level, row)| edit(level, row));
    })
}

/// A turn of 2 opens a node on the line through the two children.
fn blended_leaf() -> Run {
    let row: Row = verified(1).trace(Component::Merkle).row(0);
    let (left, right) = (elements_at(&row.request.before, NODE), row.sibling);
    let blend = |near: [u64; 4], far: [u64; 4]| -> [u64; 4] {
        array::from_fn(|i| over(plus(plus(near[i], near[i]), far[i]), 3))
    };
    let node = blend(right, left).into_iter().rev().enumerate();
    let claims: Vec<_> = node.chain([(INDEX, 2)]).collect();
    edited(misquoted(1, &claims), |rows| {
        (rows[0].is_right, rows[0].sibling) = (2, blend(left, right))
    })
}

/// An update that puts a leaf back answers for `HPERM`.
fn update_as_hperm() -> Run {
    let path = Path::new(1, 0);
    let operands = stack(&[&path.operands[..], &path.operands[..4]].concat());
    let honest = path.case(span([MrUpdate])).stack(&operands).run();
    let is_update = flag_for_hperm(MrUpdate, MpVerify);
    let row = Row { is_update, ..honest.trace(Component::Merkle).row(0) };

    let mut after = row.request.before;
    let [node, root] = [elements_at(&after, NODE), row.new_root].map(|word| word.map(Felt::new));
    let selected = |i: usize| (node[i] + Felt::new(is_update) * (root[i] - node[i])).as_int();
    set_elements::<_, 4>(&mut after, NODE, array::from_fn(selected));
    impostor(Component::Merkle, row, &operands, after)
}

/// Verifies a path, puts `operands` in place of the top cells, and verifies again.
fn verify_twice(operands: &[u64]) -> Tree {
    let drops = operands.iter().map(|_| Drop.into());
    let pushes = operands.iter().rev().map(|&cell| Operation::push(Felt::new(cell)));
    let verify = [Operation::from(MpVerify)];
    span(verify.into_iter().chain(drops).chain(pushes).chain(verify))
}

/// A wrapped index pays in its lower half, and a second path takes that range check back.
fn refunded_payment() -> Run {
    let wrapped = wrapped_index(|level, row| row.owes_zero = (level <= 31).into());
    let wrapped: Vec<Row> = (0..64).map(|row| wrapped.trace(Component::Merkle).row(row)).collect();
    let (claimed, second) = (wrapped[0].request.before, Path::new(33, 0));
    let numbered = |cells: &[u64]| cells.iter().copied().enumerate().collect::<Vec<_>>();
    let case = second.case(verify_twice(&second.operands)).stack(&claimed);
    let run = case.pretend(MpVerify, &numbered(&second.operands), &numbered(&claimed));
    edited(run, |rows| {
        rows[33].owes_zero = minus(1);
        rows.splice(..33, wrapped);
    })
}

/// The top row of a path also answers a request for the leaf's parent.
fn shared_level() -> Run {
    let parent: Row = verified(2).trace(Component::Merkle).row(1);
    let program = verify_twice(&parent.request.before[..ROOT]);
    edited(Path::new(2, 0).case(program).run(), |rows| {
        rows.remove(1);
        (rows[1].continues, rows[1].new_root) = (1, rows[0].new_root);
    })
}

const FORGERIES: &[Forgery] = &[
    ("merkle/root_is_kept", || misquoted(2, &[(ROOT, 9)])),
    ("merkle/depth_falls", || misquoted(2, &[(DEPTH, 3)])),
    ("merkle/index_halves", || misquoted(2, &[(INDEX, 2)])),
    ("merkle/path_ends_at_depth_one", || misquoted(1, &[(DEPTH, 2)])),
    ("merkle/last_turn_uses_up_the_index", || misquoted(1, &[(INDEX, 1)])),
    ("merkle/turn_is_binary", blended_leaf),
    ("merkle/is_mpverify_or_mrupdate", update_as_hperm),
    ("merkle/operation_is_kept", || edited(chosen_root(), |rows| rows[1].is_update = 0)),
    ("merkle/new_root_is_kept", || {
        let root = elements_at(&Path::new(2, 0).case(span([MrUpdate])).run().outputs(), NODE);
        edited(chosen_root(), |rows| rows[1].new_root = root)
    }),
    // The table ends before the path meets its root.
    ("merkle/last_row_ends_a_path", || {
        let mut run = misquoted(2, &[(ROOT, 9)]);
        run.unpadded.insert(Component::Merkle);
        edited(run, |rows| {
            rows.truncate(2);
            rows[1].request.before[ROOT] = 9;
        })
    }),
    ("merkle/deepest_is_binary", || {
        edited(Path::new(65, 5).insist().follow().clone(), |rows| {
            rows[0].is_deepest = 2;
            rows[..65].iter_mut().for_each(|row| row.owes_zero = 1);
        })
    }),
    ("merkle/deepest_path_owes_a_zero", || wrapped_index(|_, row| row.owes_zero = 0)),
    ("merkle/payment_is_a_zero", || wrapped_index(|_, _| ())),
    ("merkle/payment_is_binary", refunded_payment),
    // The rest are malformed tables for true statements.
    ("merkle/only_a_first_row_answers", shared_level),
    ("merkle/first_row_starts_a_path", || edited(verified(2), |rows| rows.insert(0, rows[1]))),
    ("merkle/level_follows_a_level", || {
        edited(verified(2), |rows| {
            *rows = [&rows[..2], &rows[..]].concat();
            rows[0].request.is_active = 0;
        })
    }),
    ("merkle/activity_is_binary", || {
        answered_in_halves(Path::new(1, 0).case(span([MpVerify])), Component::Merkle)
    }),
];

const REDUNDANT: &[Redundancy] = &[(
    "merkle/continuation_is_binary",
    "with any other value this row and the one before both end a path at depth one, yet the depth \
     falls between them",
)];

pub const ACCOUNT: Account =
    Account { forgeries: FORGERIES, redundant: REDUNDANT, ..Account::EMPTY };

#[test]
fn a_wrapped_index_cannot_dodge_its_debt() {
    wrapped_index(|_, row| (row.owes_zero, row.is_deepest) = (0, 0))
        .assert_refused_by(&["bus/Range16"]);
    // Level 31 is the last of the lower half, and turns left.
    wrapped_index(|level, row| row.owes_zero = (level <= 31).into())
        .assert_refused_by(&["bus/Range16"]);
}

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
