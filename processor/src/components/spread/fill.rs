//! The trace of the tree of sparse strings.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        spread::{NODES_PER_ROW, Node, Row, Spread, Uses, sparse},
    },
};

use crate::{
    fill::{ComponentTrace, Requests, STRINGS, StringUses},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the tree.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let mut uses = std::mem::take(&mut requests.strings);
    if uses == StringUses::default() {
        return None;
    }
    let children = |uses: &StringUses, index: usize| {
        [2 * index, 2 * index + 1]
            .map(|child| Uses { sparse: uses.sparse.get(child), spread: uses.spread.get(child) })
    };

    // The longest come first, since each node looks up its own string.
    let mut nodes = Vec::new();
    for index in (1..STRINGS / 2).rev() {
        if children(&uses, index) != [Uses::zeroed(); 2] {
            nodes.push(index);
            uses.spread.add(index, 1);
        }
    }
    let node = |&index: &usize| {
        let length = index.ilog2();
        let bits = (index - (1 << length)) as u16;
        let string = Spread { length: length.into(), dense: bits.into(), sparse: sparse(bits) };
        Node { has_parent: (length > 0).into(), string, children: children(&uses, index) }
    };
    let height = nodes.len().div_ceil(NODES_PER_ROW) + 1;
    Some(ComponentTrace::from_fn(Component::Spread, height, |row| Row {
        nodes: array::from_fn(|at| {
            nodes.get(NODES_PER_ROW * row + at).map_or(Node::zeroed(), node)
        }),
    }))
}
