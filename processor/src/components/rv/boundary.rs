//! The trace of the cells that a run leaves.

use septet_air::{Component, components::rv::boundary::Row};

use super::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvBoundary, &segment.final_cells, |&cell, _| Row { is_active: 1, cell })
}
