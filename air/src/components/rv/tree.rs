//! Opens the nodes of the program's tree, from the root down.
//!
//! The statement hands out the root once, and a node hands out each child at most once. So no
//! page is opened twice, and no address gets two cells. Below a page, heights would be negative,
//! and no table is tall enough for them to wrap around to zero.

use alloc::format;
use core::{array, iter::zip};

use super::{layout::NODE_DOMAIN, messages::Node};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::poseidon2::Compression,
};

cells! {
    /// One node.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// The node.
        node: Node<T>,
        /// 0 if its hash is zero, and so are its children's.
        is_hashed: T,
        /// The hashes of its children.
        children: [[T; 4]; 2],
        /// Whether each is opened.
        is_opened: [T; 2],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, node, is_hashed, children, is_opened } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    air.when(is_active).receive("node", node);

    air.binary("hashing_is_binary", is_hashed);
    let block = array::from_fn(|i| children[i / 4][i % 4]);
    let hash = Compression { chain: NODE_DOMAIN.map(Expr::from), block, digest: node.digest };
    air.when(is_hashed).look_up("hash", hash);
    let empty = air.when(1 - is_hashed);
    empty.equal_each("empty_node_has_no_hash", node.digest, [Expr::ZERO; 4]);
    empty.equal_each("empty_node_has_empty_children", block, [Expr::ZERO; 8]);

    for (side, (digest, is_opened)) in zip(0u64.., zip(children, is_opened)) {
        air.zero(
            &format!("only_an_open_node_has_children[{side}]"),
            is_opened * (is_opened - is_active),
        );
        let child = Node { height: node.height - 1, index: node.index * 2 + side, digest };
        air.when(is_opened).send(&format!("child[{side}]"), child);
    }
}
