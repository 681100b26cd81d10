//! The trace of the cells that move to a later time.

use septet_air::{
    Component,
    components::rv::{messages::Cell, refresh::Row},
};

use super::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvRefresh, &segment.refreshes, |refresh, asks| {
        let Cell { address, time, value } = refresh.cell;
        let [time, gap] = [time, time.wrapping_sub(refresh.old_time + 1)]
            .map(|number| [0, 16, 32].map(|shift| asks.limb(number >> shift)));
        Row { is_active: 1, address, value, time, gap }
    })
}
