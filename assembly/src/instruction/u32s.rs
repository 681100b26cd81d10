//! Arithmetic, logic and comparisons on 32-bit integers.

use septet_core::Opcode::{self, *};

use super::{Code, Immediate, Rule::*, Table, field::power_of_two};

const U32: Immediate = Immediate::U32;
const SHIFT: Immediate = Immediate::small(0, 31);
const ALL_ONES: u64 = u32::MAX as u64;

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("u32test", Fixed(&[Dup0, U32Split, Swap, Drop, Eqz])),
    ("u32testw", Built(test_word)),
    ("u32assert", Checked(&[Pad, U32Assert2, Drop])),
    ("u32assert2", Checked(&[U32Assert2])),
    ("u32assertw", Checked(&[U32Assert2, MovDn3, MovDn3, U32Assert2, MovDn3, MovDn3])),
    ("u32cast", Fixed(&[U32Split, Drop])),
    ("u32split", Fixed(&[U32Split])),

    ("u32overflowing_add", Operand(U32, &[U32Add])),
    ("u32overflowing_sub", Operand(U32, &[U32Sub])),
    ("u32overflowing_mul", Operand(U32, &[U32Mul])),
    ("u32overflowing_add3", Fixed(&[U32Add3])),
    ("u32overflowing_madd", Fixed(&[U32Madd])),
    ("u32wrapping_add", Optional(U32, |code, b| unless_neutral(code, b, 0, &[U32Add, Drop]))),
    ("u32wrapping_sub", Optional(U32, |code, b| unless_neutral(code, b, 0, &[U32Sub, Drop]))),
    ("u32wrapping_mul", Optional(U32, |code, b| match b {
        Some(0) => code.ops(&[Drop, Pad]),
        _ => unless_neutral(code, b, 1, &[U32Mul, Drop]),
    })),
    ("u32wrapping_add3", Fixed(&[U32Add3, Drop])),
    ("u32wrapping_madd", Fixed(&[U32Madd, Drop])),
    ("u32div", Optional(U32.divisor(), |code, b| unless_neutral(code, b, 1, &[U32Div, Drop]))),
    ("u32mod", Operand(U32.divisor(), &[U32Div, Swap, Drop])),
    ("u32divmod", Operand(U32.divisor(), &[U32Div])),

    ("u32and", Optional(U32, |code, b| match b {
        Some(0) => code.ops(&[Drop, Pad]),
        _ => { code.push_if_given(b); code.ops(&[U32And]) }
    })),
    ("u32or", Optional(U32, |code, b| unless_neutral(code, b, 0, &[Dup1, Dup1, U32And, Neg, Add, Add]))),
    ("u32xor", Optional(U32, |code, b| unless_neutral(code, b, 0, &[U32Xor]))),
    ("u32not", Optional(U32, |code, a| match a {
        Some(a) => code.push(a ^ ALL_ONES),
        None => { code.push(ALL_ONES); code.ops(&[U32Xor]) }
    })),
    ("u32shl", Optional(SHIFT, |code, b| shift(code, b, &[U32Mul, Drop]))),
    ("u32shr", Optional(SHIFT, |code, b| shift(code, b, &[U32Div, Drop]))),
    ("u32rotl", Optional(SHIFT, rotate_left)),
    ("u32rotr", Optional(SHIFT, rotate_right)),

    ("u32lt", Operand(U32, &[U32Sub, Swap, Drop])),
    ("u32gt", Operand(U32, &[Swap, U32Sub, Swap, Drop])),
    ("u32lte", Operand(U32, &[Incr, U32Sub, Swap, Drop])),
    ("u32gte", Operand(U32, &[U32Sub, Swap, Drop, Not])),
    // CSWAP brings the smaller one to the top.
    ("u32min", Operand(U32, &[Dup1, Dup1, U32Sub, Swap, Drop, CSwap, Swap, Drop])),
    ("u32max", Operand(U32, &[Dup1, Dup1, U32Sub, Swap, Drop, CSwap, Drop])),
];

/// Applies a binary operation, unless its immediate would leave the other operand as it is.
fn unless_neutral(code: &mut Code, b: Option<u64>, neutral: u64, opcodes: &[Opcode]) {
    if b != Some(neutral) {
        code.push_if_given(b);
        code.ops(opcodes);
    }
}

/// The sum of four high halves is too small to wrap, so it is zero only if all are.
fn test_word(code: &mut Code) {
    code.ops(&[Dup0, U32Split, Swap, Drop]);
    for copy in [Dup2, Dup3, Dup4] {
        code.ops(&[copy, U32Split, Swap, Drop, Add]);
    }
    code.ops(&[Eqz]);
}

/// Applies a binary operation to `a` and `2^bits`.
fn shift(code: &mut Code, bits: Option<u64>, opcodes: &[Opcode]) {
    if bits.is_none() {
        power_of_two(code, 6);
    }
    unless_neutral(code, bits.map(|bits| 1 << bits), 1, opcodes);
}

/// The halves of `a * 2^bits` are the two parts of the rotation.
fn rotate_left(code: &mut Code, bits: Option<u64>) {
    shift(code, bits, &[U32Mul, Add]);
}

fn rotate_right(code: &mut Code, bits: Option<u64>) {
    if bits.is_none() {
        // A rotation by zero multiplies by 2^32, and even that product is below the modulus.
        code.ops(&[Neg]);
        code.push(32);
        code.ops(&[Add]);
    }
    rotate_left(code, bits.map(|bits| (32 - bits) % 32));
}
