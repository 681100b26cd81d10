//! Where each word of memory starts and ends.
//!
//! A row supplies a word as zeros and takes back whatever became of it. Two cells for one word
//! would let reads choose between them, so keys strictly increase, across instances too. Only a
//! listed word can be accessed, which makes this the range check of every address.

use crate::{
    cells,
    circuit::{Builder, Expr, Frame},
    messages::{MemoryCell, Range16},
};

const TWO_16: u64 = 1 << 16;

cells! {
    /// The least key that may still be listed. It starts at zero.
    pub struct Cursor<T> {
        /// The context of the latest key.
        context: T,
        /// Its address plus one, which may be 2^32.
        address: T,
    }

    /// One word. Its key is the one just before the next row's cursor.
    pub struct Row<T> {
        /// The cursor before this row.
        cursor: Cursor<T>,
        /// 0 on an idle row.
        is_active: T,
        /// The upper 16 bits of the word's context.
        context_upper: T,
        /// The upper 16 bits of its address.
        address_upper: T,
        /// The contexts that are skipped, or the addresses if the context stays: lower 16 bits,
        /// then upper.
        gap: [T; 2],
        /// The time of the last access.
        time: T,
        /// What that access left.
        word: [T; 4],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let (context, address) = (next.cursor.context, next.cursor.address - 1);
    air.binary("activity_is_binary", now.is_active);
    air.carry(now.cursor);
    air.when(1 - now.is_active).equal_each("idle_row_keeps_the_cursor", next.cursor, now.cursor);

    let active = air.when(now.is_active);
    for (name, value) in [
        ("context_lower", context - now.context_upper * TWO_16),
        ("context_upper", now.context_upper),
        ("address_lower", address - now.address_upper * TWO_16),
        ("address_upper", now.address_upper),
        ("gap_lower", now.gap[0]),
        ("gap_upper", now.gap[1]),
    ] {
        active.look_up(name, Range16 { value });
    }

    // Either the context grows by one more than the gap, or both rules apply. Nothing here exceeds
    // 2^32, so no sum wraps.
    let gap = Expr::from_digits(now.gap, TWO_16);
    let unless_context_grows = context - now.cursor.context - 1 - gap;
    active.zero("context_never_falls", unless_context_grows * (context - now.cursor.context));
    active.zero("address_grows", unless_context_grows * (address - now.cursor.address - gap));

    let zeros = MemoryCell { context, address, time: Expr::ZERO, word: [Expr::ZERO; 4] };
    active.send("first_cell", zeros);
    active.receive("last_cell", MemoryCell { time: now.time, word: now.word, ..zeros });
}
