//! Takes the cells that the run leaves. Taking one early only makes its next access unprovable.

use super::messages::Cell;
use crate::{
    cells,
    circuit::{Builder, Expr},
};

cells! {
    /// One register or word of memory.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// What its last access left.
        cell: Cell<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, cell } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    air.when(is_active).receive("last_cell", cell);
}
