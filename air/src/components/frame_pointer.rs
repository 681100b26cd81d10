//! Vouches that frame pointers are in range, one row for each value.

use septet_core::{FMP_END, FMP_MIN};

use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::{FramePointer, Range16},
};

const TWO_16: u64 = 1 << 16;

/// The greatest [`Row::upper`].
pub const MAX_UPPER: u64 = (FMP_END - FMP_MIN) / TWO_16 - 1;

const _: () = assert!((FMP_END - FMP_MIN).is_multiple_of(TWO_16));

cells! {
    /// A frame pointer, by its distance from the least one.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// The lower 16 bits of the distance.
        lower: T,
        /// The others.
        upper: T,
        /// How often it is looked up.
        uses: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { is_active, lower, upper, uses } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);

    let active = air.when(is_active);
    active.look_up("lower", Range16 { value: lower });
    active.look_up("upper", Range16 { value: upper });
    active.look_up("room_above", Range16 { value: MAX_UPPER - upper });
    active.offer("value", uses, FramePointer { value: lower + upper * TWO_16 + FMP_MIN });
}
