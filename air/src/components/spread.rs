//! Vouches for strings of up to 16 bits in sparse form: as the digits of a number in base 8.
//!
//! Up to seven such numbers add without a carry, so one sum does a step of logic on all their bits.
//!
//! The strings form a tree. A node looks up its own string, and offers the two that are a bit
//! longer. Lengths fall towards the root, and no proof has enough nodes for them to wrap around the
//! field. So every string goes back to the empty one. Branches that nobody uses are left out.

use alloc::format;
use core::iter::zip;

use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
};

/// The base of the sparse form.
pub const BASE: u64 = 8;
/// The longest string that is looked up. Its sparse form has 48 bits, so sums do not wrap.
pub const BITS: usize = 16;
/// The nodes in a row. With nine, the whole tree fits in 2^13 rows.
pub const NODES_PER_ROW: usize = 9;

/// The sparse form of each byte.
const SPARSE_BYTES: [u32; 256] = {
    let (mut forms, mut byte) = ([0; 256], 1);
    while byte < 256 {
        forms[byte] = forms[byte / 2] * BASE as u32 + byte as u32 % 2;
        byte += 1;
    }
    forms
};

/// The sparse form of a string.
#[inline]
pub fn sparse(bits: u16) -> u64 {
    let [low, high] = bits.to_le_bytes().map(|byte| u64::from(SPARSE_BYTES[usize::from(byte)]));
    low + high * BASE.pow(8)
}

/// The inverse of [`sparse`], which reads only the lowest bit of each digit.
pub fn dense(sparse: u64) -> u16 {
    (0..BITS).map(|digit| ((sparse >> (3 * digit) & 1) as u16) << digit).sum()
}

kinds! {
    Fact Sparse = 22,
    Fact Spread = 23,
}

cells! {
    /// A number has at most `length` digits in base 8, and each is 0 or 1.
    pub struct Sparse<T> {
        /// How many.
        length: T,
        /// The number.
        sparse: T,
    }

    /// Two numbers have the same `length` digits, and each is 0 or 1.
    pub struct Spread<T> {
        /// How many.
        length: T,
        /// In base 2.
        dense: T,
        /// In base 8.
        sparse: T,
    }

    /// How often a string is looked up.
    pub struct Uses<T> {
        /// As [`Sparse`].
        sparse: T,
        /// As [`Spread`].
        spread: T,
    }

    /// A string that others go on from. A node of zeros is a root.
    pub struct Node<T> {
        /// 0 for a root, else 1.
        has_parent: T,
        /// Its string.
        string: Spread<T>,
        /// The uses of that string with a 0 appended, and with a 1.
        children: [Uses<T>; 2],
    }

    /// Some nodes, in any order.
    pub struct Row<T> {
        /// The nodes.
        nodes: [Node<T>; NODES_PER_ROW],
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { nodes } = air.columns::<Row<Expr>>().now;
    air.binary_each("parent_flag_is_binary", nodes.map(|node| node.has_parent));

    for (index, Node { has_parent, string, children }) in nodes.into_iter().enumerate() {
        let Spread { length, dense, sparse } = string;
        for (cell, value) in zip(3 * index.., [length, dense, sparse]) {
            air.when(1 - has_parent).zero(&format!("root_is_empty[{cell}]"), value);
        }
        air.when(has_parent).look_up("string", string);
        for (bit, uses) in zip(0u64.., children) {
            let (length, dense, sparse) = (length + 1, dense * 2 + bit, sparse * BASE + bit);
            air.offer("sparse_child", uses.sparse, Sparse { length, sparse });
            air.offer("spread_child", uses.spread, Spread { length, dense, sparse });
        }
    }
}
