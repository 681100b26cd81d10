//! `MPVERIFY` and `MRUPDATE`: Merkle paths, one row a level from the leaf up.
//!
//! A path's first row answers the request. Each row after it holds the same stack one level higher:
//! the parents, one less depth and half the index, under the same roots. An update hashes the old
//! and the new node in one row, so both paths have the same siblings and the same turns.

use core::array;

use septet_core::Opcode::{MpVerify, MrUpdate};

use super::request::{Request, elements_at, set_elements};
use crate::{
    cells,
    circuit::{Builder, Cells, Edge, Expr, Frame},
    messages::{Permutation, Range16},
};

/// The cell at which the node starts: the one to verify, or the one to replace.
pub const NODE: usize = 0;
/// The cell that holds its depth.
pub const DEPTH: usize = 4;
/// The cell that holds its index.
pub const INDEX: usize = 5;
/// The cell at which the root starts.
pub const ROOT: usize = 6;
/// The cell at which the new node of an update starts.
pub const NEW_NODE: usize = 10;

/// The most levels in a path.
pub const MAX_DEPTH: u64 = 64;
/// The levels of a deepest path that the upper half of its index steers.
pub const UPPER_LEVELS: u64 = MAX_DEPTH / 2;

cells! {
    /// The output of a permutation without its digest.
    pub struct Discarded<T> {
        /// What comes before the digest.
        capacity: [T; 4],
        /// What comes after.
        tail: [T; 4],
    }

    /// One level of a path.
    pub struct Row<T> {
        /// The stack at this level. It is active only on a path's first row.
        request: Request<T>,
        /// 1 on the other rows of a path.
        continues: T,
        /// 1 for `MRUPDATE`, 0 for `MPVERIFY`.
        is_update: T,
        /// 1 if the node is a right child: the lowest bit of its index.
        is_right: T,
        /// The other child.
        sibling: [T; 4],
        /// The root after an update.
        new_root: [T; 4],
        /// What hashing the node gives besides its parent.
        discarded: Discarded<T>,
        /// The same for the new node.
        new_discarded: Discarded<T>,
        /// 1 on the first row of a path of the greatest depth.
        is_deepest: T,
        /// 1 until the path has shown a zero in the upper half of its index, if it must.
        owes_zero: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let (cells, above) = (now.request.before, next.request.before);
    let in_path = now.request.is_active + now.continues;

    let node: [Expr; 4] = elements_at(&cells, NODE);
    let mut after = cells;
    set_elements(&mut after, NODE, select(now.is_update, now.new_root, node));
    let opcode = now.is_update.select(MrUpdate.value(), MpVerify.value());
    let first = now.request.answer(air, opcode, after);
    air.binary("is_mpverify_or_mrupdate", now.is_update);

    air.binary("continuation_is_binary", now.continues);
    air.when(now.continues).zero("only_a_first_row_answers", now.request.is_active);
    air.pin("first_row_starts_a_path", Edge::First, now.continues, 0);
    air.pin("last_row_ends_a_path", Edge::Last, now.continues, 0);

    let climbs = air.when(next.continues);
    let root = elements_at(&cells, ROOT);
    climbs.equal("level_follows_a_level", in_path, 1);
    climbs.equal("operation_is_kept", next.is_update, now.is_update);
    climbs.equal_each("root_is_kept", elements_at(&above, ROOT), root);
    climbs.equal_each("new_root_is_kept", next.new_root, now.new_root);

    // So the depth counts the path's rows, and its turns spell the index modulo the field's size.
    let top = air.when(in_path).when(1 - next.continues);
    air.binary("turn_is_binary", now.is_right);
    climbs.equal("depth_falls", cells[DEPTH], above[DEPTH] + 1);
    climbs.equal("index_halves", cells[INDEX], above[INDEX] * 2 + now.is_right);
    top.equal("path_ends_at_depth_one", cells[DEPTH], 1);
    top.equal("last_turn_uses_up_the_index", cells[INDEX], now.is_right);
    index_does_not_wrap(air, &first, &now, &next);

    // A parent is the next row's node, or the root if the path ends here.
    let hashing = |at, root, discarded| {
        let parent = select(next.continues, elements_at(&above, at), root);
        merge(&now, elements_at(&cells, at), parent, discarded)
    };
    let level = air.when(in_path);
    level.look_up("parent", hashing(NODE, root, now.discarded));
    let new_parent = hashing(NEW_NODE, now.new_root, now.new_discarded);
    level.when(now.is_update).look_up("new_parent", new_parent);
}

/// The turns spell an integer below the modulus, so that an index opens only one leaf.
///
/// Fewer than 64 bits always do. The modulus is `2^64 - 2^32 + 1`, so 64 bits do if their upper
/// half has a zero. The only other integer below it is that of the index -1, which has no other
/// spelling in 64 bits.
fn index_does_not_wrap<'a>(
    air: &Builder<'a>,
    first: &Builder<'a>,
    now: &Row<Expr<'a>>,
    next: &Row<Expr<'a>>,
) {
    let (depth, index) = (now.request.before[DEPTH], now.request.before[INDEX]);
    air.binary("deepest_is_binary", now.is_deepest);
    first.look_up("depth_is_in_range", Range16 { value: now.is_deepest + (MAX_DEPTH - 1) - depth });
    first.when(now.is_deepest).zero("deepest_path_owes_a_zero", (index + 1) * (now.owes_zero - 1));

    // Over a path these add up to what its first row owes.
    let pays = now.owes_zero - next.continues * next.owes_zero;
    air.binary("payment_is_binary", pays);
    let payment = air.when(pays);
    payment.zero("payment_is_a_zero", now.is_right);
    payment.look_up("payment_is_in_the_upper_half", Range16 { value: UPPER_LEVELS - depth });
}

/// The claim that `node` and the row's sibling hash to `parent`.
fn merge<'a>(
    row: &Row<Expr<'a>>,
    node: [Expr<'a>; 4],
    parent: [Expr<'a>; 4],
    discarded: Discarded<Expr<'a>>,
) -> Permutation<Expr<'a>> {
    let left = select(row.is_right, row.sibling, node);
    let right = array::from_fn(|i| node[i] + row.sibling[i] - left[i]);
    let state = |words: [[Expr<'a>; 4]; 3]| Cells::from_cells(words.to_cells());
    Permutation {
        input: state([[Expr::ZERO; 4], left, right]),
        output: state([discarded.capacity, parent, discarded.tail]),
    }
}

fn select<'a>(bit: Expr<'a>, if_one: [Expr<'a>; 4], if_zero: [Expr<'a>; 4]) -> [Expr<'a>; 4] {
    array::from_fn(|i| bit.select(if_one[i], if_zero[i]))
}
