//! Reads and writes, one row each and in any order.
//!
//! An access takes a word's cell off the bus and puts it back with a later time. The
//! [`boundary`](super::boundary) supplies one cell for each word. So the accesses to a word form a
//! single chain in order of time, and each sees what the one before left.

use alloc::format;

use crate::{
    cells,
    circuit::{Builder, Expr},
    messages::{MemoryAccess, MemoryCell, Range16},
};

/// Times stay below `5 * 2^32`, so this bounds the top limb of a gap.
const MAX_TOP_LIMB: u64 = 4;

cells! {
    /// One access.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// What was asked for. Its sender answers for the flags and the time.
        access: MemoryAccess<T>,
        /// The word before.
        old_word: [T; 4],
        /// The time strictly between the previous access and this one, in 16-bit limbs, the least
        /// significant first.
        gap: [T; 3],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { is_active, access, old_word, gap } = air.columns::<Row<Expr>>().now;
    let MemoryAccess { writes_first, writes_rest, context, address, time, word } = access;
    air.binary("activity_is_binary", is_active);

    for (index, writes) in [writes_first, writes_rest, writes_rest, writes_rest].iter().enumerate()
    {
        let name = format!("unwritten_element_is_kept[{index}]");
        air.when(1 - *writes).equal(&name, word[index], old_word[index]);
    }

    // Times and gaps are far below the modulus, so the old time is the smaller one as an integer.
    let active = air.when(is_active);
    active.look_up("gap_lower", Range16 { value: gap[0] });
    active.look_up("gap_middle", Range16 { value: gap[1] });
    air.zero("gap_top_is_small", gap[2].outside_of(0..=MAX_TOP_LIMB));
    let old_time = time - 1 - Expr::from_digits(gap, 1 << 16);

    active.receive("access", access);
    active.receive("old_cell", MemoryCell { context, address, time: old_time, word: old_word });
    active.send("new_cell", MemoryCell { context, address, time, word });
}
