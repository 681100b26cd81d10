//! Strings that do not go back to the empty one.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        keccak::rounds::{self, QUARTERS},
        spread::{BASE, BITS, NODES_PER_ROW, Node, Row, Spread, dense},
    },
};
use septet_core::accelerator::KECCAK;
use septet_kit::{Run, corpus::accel, minus, over, plus, span};

use super::{Account, MemberForgery, MemberRedundancy, keccak::on_a_wide_half};

/// Adds a branch that appends `length` bits to `root`, with its nodes in one place of their rows.
fn with_branch(mut run: Run, place: usize, root: Spread<u64>, length: usize, bits: u16) -> Run {
    run.edit_rows(Component::Spread, |rows: &mut Vec<Row<u64>>| {
        let mut string = root;
        for at in (0..length).rev() {
            let mut row = Row::<u64>::zeroed();
            row.nodes[place] =
                Node { has_parent: (string != root).into(), string, ..Node::zeroed() };
            rows.insert(0, row);
            let append =
                |value, base| (0..base).fold((bits >> at & 1).into(), |sum, _| plus(sum, value));
            string = Spread {
                length: plus(string.length, 1),
                dense: append(string.dense, 2),
                sparse: append(string.sparse, BASE),
            };
        }
    });
    run.follow().clone()
}

/// A call of Keccak that keeps a top bit in the rest of its limb, and that limb. It has 16 digits,
/// and is looked up with 15.
fn uncut_limb() -> (Run, u64) {
    let (mut run, mut limb) = (span([accel(KECCAK)]).on(&[0]).run(), 0);
    run.edit_rows(Component::KeccakRounds, |rows: &mut Vec<rounds::Row<u64>>| {
        let mut last_step = rows.iter_mut().rev().skip(1).take(QUARTERS);
        let row = last_step.find(|row| row.tops.lanes[0] == 1).unwrap();
        (row.tops.lanes[0], limb) = (0, row.output[1]);
    });
    (run.follow().clone(), limb)
}

fn false_root(member: usize) -> Run {
    let (place, empty) = (member / 3, Spread::zeroed());
    if member % 3 == 1 {
        // 2^16 passes for a limb of zeros.
        let root = Spread { dense: 1, ..empty };
        return with_branch(on_a_wide_half(0, 1 << 32), place, root, BITS, 0);
    }
    let (run, limb) = uncut_limb();
    if member.is_multiple_of(3) {
        return with_branch(run, place, Spread { length: minus(1), ..empty }, BITS, dense(limb));
    }
    let sparse = over(limb, BASE.pow(BITS as u32 - 1));
    with_branch(run, place, Spread { sparse, ..empty }, BITS - 1, 0)
}

const MEMBER_FORGERIES: &[MemberForgery] =
    &[("spread/root_is_empty", 0..3 * NODES_PER_ROW, false_root)];

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[(
    "spread/parent_flag_is_binary",
    0..NODES_PER_ROW,
    "a node with any other flag than 1 holds the empty string, which is true at any multiplicity",
)];

pub const ACCOUNT: Account = Account {
    member_forgeries: MEMBER_FORGERIES,
    redundant_members: REDUNDANT_MEMBERS,
    ..Account::EMPTY
};

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}
