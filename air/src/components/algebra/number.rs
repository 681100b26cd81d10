//! Vouches that a number is below a bound, and for its 16-bit limbs.
//!
//! A result is usually an operand later, and one row answers for all its uses.

use alloc::format;
use core::array;

use super::{MAX_WORDS, padded, widths};
use crate::{
    cells,
    circuit::{Builder, Cell, Expr, bus::kinds},
    components::limbs::{BASE, pairs, range_check},
};

widths!();

kinds! {
    Fact Below = 29,
    Fact Split = 30,
}

cells! {
    /// A number's words are below 2^32, and it is below a bound whose words are at most that.
    pub struct Below<T> {
        /// The words of each: 8 or 12.
        words: T,
        /// The larger. Whoever looks this up bounds its words.
        bound: [T; MAX_WORDS],
        /// The smaller.
        value: [T; MAX_WORDS],
    }

    /// Limbs are below 2^16.
    pub struct Split<T> {
        /// Half their number: 8 or 12.
        words: T,
        /// The limbs.
        limbs: [T; 2 * MAX_WORDS],
    }

    /// One number. Limbs come in pairs, the least significant first.
    pub struct Row<T, const W: usize> {
        /// The words of the bound.
        bound: [T; W],
        /// The number.
        value: [[T; 2]; W],
        /// `bound - value - 1`.
        slack: [[T; 2]; W],
        /// The carry into each word when the three are added. The first is that 1, or 0 if idle.
        carries: [T; W],
        /// How often it is looked up as [`Below`].
        bound_uses: T,
        /// How often as [`Split`].
        limb_uses: T,
    }
}

/// The bound that every number of `W` words is below.
pub fn unbounded<const W: usize>() -> [u64; W] {
    array::from_fn(|at| if at == W - 1 { BASE * BASE } else { 0 })
}

impl<T: Cell + From<u64>> Below<T> {
    /// For numbers of `W` words.
    pub fn new<const W: usize>(bound: [T; W], value: [T; W]) -> Self {
        Self { words: (W as u64).into(), bound: padded(&bound), value: padded(&value) }
    }
}

impl<T: Cell + From<u64>> Split<T> {
    /// For a number of `W` words.
    pub fn new<const W: usize>(limbs: [[T; 2]; W]) -> Self {
        Self { words: (W as u64).into(), limbs: padded(limbs.as_flattened()) }
    }
}

fn constrain<const W: usize>(air: &Builder) {
    let row = air.columns::<Row<Expr, W>>().now;
    air.binary_each("carry_is_binary", row.carries);
    let active = air.when(row.carries[0]);
    range_check(&active, "value", row.value.as_flattened());
    range_check(&active, "slack", row.slack.as_flattened());

    let [value, slack] = [row.value, row.slack].map(|limbs| pairs(limbs.as_flattened()));
    for at in 0..W {
        let carry_out = row.carries.get(at + 1).copied().unwrap_or_default();
        let sum = value[at] + slack[at] + row.carries[at];
        air.equal(
            &format!("slack_fills_the_gap[{at}]"),
            sum,
            row.bound[at] + carry_out * (BASE * BASE),
        );
    }
    active.offer("below", row.bound_uses, Below::new(row.bound, padded(&value)));
    active.offer("split", row.limb_uses, Split::new(row.value));
}
