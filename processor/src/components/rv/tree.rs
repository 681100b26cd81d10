//! The trace of the nodes above the pages that a run uses.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{layout::NODE_DOMAIN, tree::Row},
};

use super::Asks;
use crate::{
    fill::ComponentTrace,
    riscv::{NodeRow, Segment},
};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvTree, &segment.nodes, |&NodeRow { node, children, is_opened }, asks| {
        let is_hashed = node.digest != [0; 4];
        if is_hashed {
            asks.compressions
                .push(Cells::from_cells([NODE_DOMAIN, children[0], children[1]].concat()));
        }
        Row { is_active: 1, node, is_hashed: is_hashed.into(), children, is_opened }
    })
}
