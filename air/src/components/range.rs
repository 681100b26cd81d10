//! Vouches that values are below 2^16, by walking from 0 to 65535.
//!
//! The walk never steps back, and no table is tall enough for it to wrap around the field. So it
//! passes only values in range. It may skip those that nobody asks about.

use alloc::format;

use crate::{
    cells,
    circuit::{Builder, Edge, Expr, Frame},
    messages::Range16,
};

/// Where the walk ends.
pub const LAST_VALUE: u64 = u16::MAX as u64;
/// The steps that the walk may take: as many as the highest degree allows.
pub const STEPS: [u64; 9] = [0, 1, 3, 9, 27, 81, 243, 729, 2187];
/// The values in a row. With five, a walk through all of them fits in 2^14 rows.
pub const STOPS_PER_ROW: usize = 5;

cells! {
    /// A value that the walk passes.
    pub struct Stop<T> {
        /// The value.
        value: T,
        /// How often it is looked up.
        uses: T,
    }

    /// A stretch of the walk.
    pub struct Row<T> {
        /// Its values, in order.
        stops: [Stop<T>; STOPS_PER_ROW],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    air.pin("starts_at_zero", Edge::First, now.stops[0].value, 0);
    air.pin("ends_at_65535", Edge::Last, now.stops[0].value, LAST_VALUE);

    for (index, Stop { value, uses }) in now.stops.into_iter().enumerate() {
        let step = now.stops.get(index + 1).unwrap_or(&next.stops[0]).value - value;
        air.zero(&format!("step_is_allowed[{index}]"), step.outside_of(STEPS));
        air.offer("value", uses, Range16 { value });
    }
}
