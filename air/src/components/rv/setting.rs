//! Reads each modulus that the run uses from the program's tree, and answers any number of uses.

use alloc::format;
use core::{
    iter::zip,
    ops::{Add, Mul},
};

use super::{
    layout::{PAGE_BYTES, SETTINGS},
    messages::Cell,
    parts::limb,
};
use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
    components::algebra::MAX_WORDS,
};

/// The most entries of a list.
pub const MAX_ENTRIES: usize = 16;

/// A list in a guest's configuration. Each has its own indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    /// The moduli of single numbers.
    Modular,
    /// Those of complex numbers.
    Complex,
    /// Those of curves.
    Curves,
    /// Each curve's coefficient of `x`.
    Coefficients,
}

kinds! {
    Fact Setting = 38,
}

cells! {
    /// The guest's configuration has this number.
    pub struct Setting<T> {
        /// Which [`List`].
        list: T,
        /// Which entry: an integer.
        index: T,
        /// The words that the entry's instructions work on: 8 or 12.
        words: T,
        /// The number, and then zeros.
        value: [T; MAX_WORDS],
    }

    /// One number.
    pub struct Row<T> {
        /// 0 on an idle row.
        is_active: T,
        /// What the row vouches for.
        setting: Setting<T>,
        /// How often it is looked up.
        uses: T,
    }
}

impl<T: Copy + Add<Output = T> + Add<u64, Output = T> + Mul<u64, Output = T>> Setting<T> {
    /// The address and the value of each of its cells, which have a page to themselves.
    pub fn cells(self) -> impl Iterator<Item = (T, T)> {
        let page = (self.index * 4 + self.list + 1) * PAGE_BYTES + SETTINGS;
        zip(0u64.., [self.words].into_iter().chain(self.value))
            .map(move |(at, value)| (page + 4 * at, value))
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { is_active, setting, uses } = air.columns::<Row<Expr>>().now;
    air.binary("activity_is_binary", is_active);
    let active = air.when(is_active);
    limb(&active, "index", setting.index);
    for (at, (address, value)) in setting.cells().enumerate() {
        active.receive(&format!("word[{at}]"), Cell { address, time: Expr::ZERO, value });
    }
    active.offer("setting", uses, setting);
}
