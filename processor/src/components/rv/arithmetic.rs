//! What the operations and the narrow accesses of RV32IM compute.

use septet_air::components::rv::instruction::Op::{self, *};

/// The result of an operation.
#[inline(always)]
pub fn compute(op: Op, x: u32, y: u32) -> u32 {
    let (signed_x, signed_y) = (x as i32, y as i32);
    let high = |x: i64, y: i64| (x.wrapping_mul(y) >> 32) as u32;
    match op {
        And => x & y,
        Or => x | y,
        Xor => x ^ y,
        Slt => (signed_x < signed_y).into(),
        Sll => x.wrapping_shl(y),
        Srl => x.wrapping_shr(y),
        Sra => signed_x.wrapping_shr(y) as u32,
        Mul => x.wrapping_mul(y),
        Mulh => high(signed_x.into(), signed_y.into()),
        Mulhsu => high(signed_x.into(), y.into()),
        Mulhu => high(x.into(), y.into()),
        Div | Divu if y == 0 => u32::MAX,
        Rem | Remu if y == 0 => x,
        Div => signed_x.wrapping_div(signed_y) as u32,
        Divu => x / y,
        Rem => signed_x.wrapping_rem(signed_y) as u32,
        Remu => x % y,
        _ => unreachable!("{op:?} is a task"),
    }
}

/// The bytes that an access moves.
#[inline(always)]
pub fn size(op: Op) -> u32 {
    match op {
        Lb | Lbu | Sb => 1,
        Lh | Lhu | Sh => 2,
        _ => 4,
    }
}

/// What a load at `address` makes of the word there.
#[inline(always)]
pub fn loaded(op: Op, address: u32, word: u32) -> u32 {
    let part = word >> (address % 4 * 8);
    match op {
        Lb => part as i8 as u32,
        Lbu => part & 0xff,
        Lh => part as i16 as u32,
        Lhu => part & 0xffff,
        _ => word,
    }
}

/// The word after a store of `value` at `address`.
#[inline(always)]
pub fn stored(op: Op, address: u32, word: u32, value: u32) -> u32 {
    let (mask, shift) = (u32::MAX >> (32 - 8 * size(op)), address % 4 * 8);
    if mask == u32::MAX { value } else { word & !(mask << shift) | (value & mask) << shift }
}
