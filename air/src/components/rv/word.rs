//! Loads, stores and reveals of whole words, one row each and in any order.

use super::{
    instruction::Op,
    layout::{MEMORY, OUTPUTS},
    messages::{Cell, Task},
    parts::{Limbs, access, one_of},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 3] = [Op::Lw, Op::Sw, Op::Reveal];

cells! {
    /// One access.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// When.
        time: T,
        /// The guest's address.
        address: T,
        /// The word before.
        old: T,
        /// The word afterwards.
        value: T,
        /// The time strictly between the previous access and this one.
        gap: Limbs<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { flags, time, address, old, value, gap } = air.columns::<Row<Expr>>().now;
    let ([loads, _, reveals], (active, op)) = (flags, one_of(air, flags, OPS));
    active.receive("task", Task { op, time, address, operand: Expr::ZERO, value });
    air.when(loads).equal("load_keeps_the_word", value, old);
    let address = address + reveals.select(OUTPUTS, MEMORY);
    access(&active, old, gap.checked(&active, "gap"), Cell { address, time, value });
}
