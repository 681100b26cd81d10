//! Loads and stores of bytes and halves, one row each and in any order.

use super::{
    instruction::Op,
    layout::MEMORY,
    messages::{Cell, Task},
    parts::{Bytes, Limbs, TWO_8, TWO_16, access, limb, one_of},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// What the flags stand for.
pub const OPS: [Op; 6] = [Op::Lb, Op::Lbu, Op::Lh, Op::Lhu, Op::Sb, Op::Sh];

cells! {
    /// One access.
    pub struct Row<T> {
        /// A flag for each of [`OPS`].
        flags: [T; OPS.len()],
        /// When.
        time: T,
        /// The guest's address.
        address: T,
        /// Its two low bits. With others, the word's address would be misaligned.
        offset: [T; 2],
        /// The word before.
        old: T,
        /// The half of it that the address lies in.
        half: Bytes<T>,
        /// The other half.
        other_half: T,
        /// The word afterwards.
        new: T,
        /// The lower half of the register that is loaded or stored.
        lower: Bytes<T>,
        /// Its upper half.
        upper: T,
        /// The top bit of the part of it that is moved.
        sign: T,
        /// The time strictly between the previous access and this one.
        gap: Limbs<T>,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let Row {
        time, address, offset: [is_odd, is_upper], old, half, new, lower, upper, sign, ..
    } = row;
    let ([lb, lbu, lh, lhu, sb, sh], (active, op)) = (row.flags, one_of(air, row.flags, OPS));
    let moves_a_half = lh + lhu + sh;
    air.binary_each("offset_bit_is_binary", row.offset);
    air.when(moves_a_half).zero("half_is_aligned", is_odd);

    let value = lower.checked(&active, "lower") + limb(&active, "upper", upper) * TWO_16;
    active.receive("task", Task { op, time, address, operand: Expr::ZERO, value });
    let (own, other) = (half.checked(&active, "half"), limb(&active, "other_half", row.other_half));
    air.equal(
        "halves_make_the_word",
        old,
        is_upper.select(other + own * TWO_16, own + other * TWO_16),
    );

    // With the wrong sign this is negative, or 2^16 or more.
    air.binary("sign_is_binary", sign);
    limb(
        &active,
        "below_the_sign",
        moves_a_half.select(lower.high, lower.low) * (2 * TWO_8) - sign * TWO_16,
    );
    let (byte, fill) = (is_odd.select(half.high, half.low), (lb + lh) * sign);
    let loads = air.when(lb + lbu + lh + lhu);
    loads.equal("low_byte_is_loaded", lower.low, byte);
    air.when(lh + lhu).equal("high_byte_is_loaded", lower.high, half.high);
    air.when(lb + lbu).equal("high_byte_is_filled", lower.high, fill * (TWO_8 - 1));
    loads.equal("upper_half_is_filled", upper, fill * (TWO_16 - 1));

    let change = (sb + sh) * (lower.low - byte) * is_odd.select(TWO_8, 1u64)
        + sh * (lower.high - half.high) * TWO_8;
    air.equal("only_the_part_changes", new, old + change * is_upper.select(TWO_16, 1u64));
    let address = address - Expr::from_digits(row.offset, 2) + MEMORY;
    access(&active, old, row.gap.checked(&active, "gap"), Cell { address, time, value: new });
}
