//! Moves a cell to a later time, unchanged.
//!
//! So the core and memory can check short gaps only, and the statement knows when the revealed
//! words end.

use super::{
    messages::Cell,
    parts::{TWO_16, access},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::limbs::range_check,
};

cells! {
    /// One move. Limbs have 16 bits, the least significant first.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// The cell's address.
        address: T,
        /// What it holds.
        value: T,
        /// The new time. It is checked, so that no chain of moves wraps around the field.
        time: [T; 3],
        /// The time strictly between the old one and that.
        gap: [T; 3],
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, address, value, time, gap } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let active = air.when(is_active);
    range_check(&active, "time", &time);
    range_check(&active, "gap", &gap);
    let [time, gap] = [time, gap].map(|limbs| Expr::from_digits(limbs, TWO_16));
    access(&active, value, gap, Cell { address, time, value });
}
