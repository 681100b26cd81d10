//! Assertions, arithmetic and comparisons in the field and its quadratic extension.

use septet_core::{Felt, FieldElement, Injector, Opcode::*};

use super::{Arguments, Code, Immediate, Rule::*, Table};
use crate::error::Result;

const ELEMENT: Immediate = Immediate::ELEMENT;

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("assert", Checked(&[Assert])),
    ("assertz", Checked(&[Eqz, Assert])),
    ("assert_eq", Checked(&[Eq, Assert])),
    ("assert_eqw", Checked(&[MovUp4, Eq, Assert, MovUp3, Eq, Assert, MovUp2, Eq, Assert, Eq, Assert])),

    ("add", Optional(ELEMENT, |code, b| match b {
        Some(b) => add_element(code, Felt::new(b)),
        None => code.ops(&[Add]),
    })),
    ("sub", Optional(ELEMENT, |code, b| match b {
        Some(b) => add_element(code, -Felt::new(b)),
        None => code.ops(&[Neg, Add]),
    })),
    ("mul", Optional(ELEMENT, |code, b| match b {
        Some(b) => multiply_by(code, Felt::new(b)),
        None => code.ops(&[Mul]),
    })),
    ("div", Optional(ELEMENT.divisor(), |code, b| match b {
        Some(b) => multiply_by(code, Felt::new(b).inv()),
        None => code.ops(&[Inv, Mul]),
    })),
    ("neg", Fixed(&[Neg])),
    ("inv", Fixed(&[Inv])),
    ("pow2", Built(|code| power_of_two(code, 6))),
    ("exp", Custom(exp)),

    ("not", Fixed(&[Not])),
    ("and", Fixed(&[And])),
    ("or", Fixed(&[Or])),
    // The first two NOTs check that the operands are bits.
    ("xor", Fixed(&[Not, Swap, Not, Eq, Not])),

    ("eq", Optional(ELEMENT, equals)),
    ("neq", Optional(ELEMENT, |code, b| { equals(code, b); code.ops(&[Not]) })),
    ("lt", Optional(ELEMENT, less_than)),
    ("gt", Optional(ELEMENT, greater_than)),
    ("lte", Optional(ELEMENT, |code, b| { greater_than(code, b); code.ops(&[Not]) })),
    ("gte", Optional(ELEMENT, |code, b| { less_than(code, b); code.ops(&[Not]) })),
    ("is_odd", Built(|code| { code.ops(&[U32Split, Drop]); code.push(1); code.ops(&[U32And]) })),
    ("eqw", Fixed(&[Dup4, Dup1, Eq, Dup6, Dup3, Eq, And, Dup7, Dup4, Eq, And, Dup4, Dup9, Eq, And])),

    ("ext2add", Fixed(&[MovUp2, Add, MovDn2, Add, Swap])),
    ("ext2sub", Fixed(&[Neg, MovUp2, Add, MovDn2, Neg, Add, Swap])),
    ("ext2mul", Fixed(&[Ext2Mul, Drop, Drop])),
    ("ext2neg", Fixed(&[Swap, Neg, Swap, Neg])),
    ("ext2inv", Built(ext2_inverse)),
    ("ext2div", Built(|code| { ext2_inverse(code); code.ops(&[Ext2Mul, Drop, Drop]) })),
];

pub(super) fn add_element(code: &mut Code, b: Felt) {
    match b.as_int() {
        small @ 0..=2 => code.times(small, Incr),
        _ => {
            code.push_element(b);
            code.ops(&[Add]);
        }
    }
}

pub(super) fn multiply_by(code: &mut Code, b: Felt) {
    match b.as_int() {
        0 => code.ops(&[Drop, Pad]),
        1 => {}
        2 => code.ops(&[Dup0, Add]),
        _ => {
            code.push_element(b);
            code.ops(&[Mul]);
        }
    }
}

fn equals(code: &mut Code, b: Option<u64>) {
    if b == Some(0) {
        return code.ops(&[Eqz]);
    }
    code.push_if_given(b);
    code.ops(&[Eq]);
}

/// `[b, a] -> [a < b]`: the last borrow of `a - b`, taken in 32-bit halves.
fn less_than(code: &mut Code, b: Option<u64>) {
    code.push_if_given(b);
    code.ops(&[U32Split, MovUp2, U32Split, MovDn2, MovUp3]); // [b_lo, a_lo, b_hi, a_hi]
    code.ops(&[U32Sub, Swap, Drop, Add]); // [b_hi + borrow, a_hi]
    code.ops(&[U32Sub, Swap, Drop]);
}

fn greater_than(code: &mut Code, b: Option<u64>) {
    code.push_if_given(b);
    code.ops(&[Swap]);
    less_than(code, None);
}

/// `[base, factor, e] -> [factor * base^e]`; fails unless `e < 2^bits`.
///
/// The prover picks the bits. They are unique as long as they cannot also spell `e + p`.
pub(super) fn scaled_power(code: &mut Code, bits: u64) {
    code.ops(&[Pad]);
    code.times(bits, ExpAcc);
    code.ops(&[Drop, Drop, Swap, Eqz, Assert]);
}

/// `[e] -> [2^e]`; fails unless `e < 2^bits`.
pub(super) fn power_of_two(code: &mut Code, bits: u64) {
    code.push(1);
    code.push(2);
    scaled_power(code, bits);
}

fn exp(code: &mut Code, arguments: &mut Arguments<'_>) -> Result<()> {
    let bits = arguments.keyword(|keyword| keyword.strip_prefix('u')?.parse().ok());
    match bits.map(|bits| arguments.check(bits, Immediate::index(0, 64))).transpose()? {
        Some(64) => any_power(code),
        Some(bits) => bounded_power(code, bits),
        None => match arguments.optional(ELEMENT)? {
            Some(exponent) => known_power(code, exponent),
            None => any_power(code),
        },
    }
    Ok(())
}

/// `[e, a] -> [a^e]`; fails unless `e < 2^bits`.
fn bounded_power(code: &mut Code, bits: u64) {
    code.push(1);
    code.ops(&[MovUp2]);
    scaled_power(code, bits);
}

/// `[e, a] -> [a^e]`. Sixty-four bits could spell `e + p`, so each half gets its own 32.
fn any_power(code: &mut Code) {
    code.ops(&[U32Split, Swap]);
    code.push(1);
    code.ops(&[MovUp3, Pad]); // [0, a, 1, e_lo, e_hi]
    code.times(32, ExpAcc);
    code.ops(&[MovUp3, Eqz, Assert]); // [_, a^(2^32), a^e_lo, e_hi]
    code.times(32, ExpAcc);
    code.ops(&[Drop, Drop, Swap, Eqz, Assert]);
}

/// `[a] -> [a^exponent]`, by the shorter of two ways.
fn known_power(code: &mut Code, exponent: u64) {
    const EXPACC_OVERHEAD: u64 = 9;
    if exponent == 0 {
        return code.ops(&[Drop, Pad, Incr]);
    }
    let (squarings, products) = (u64::from(exponent.ilog2()), u64::from(exponent.count_ones() - 1));
    let bits = squarings + 1;
    if 2 * (squarings + products) > bits + EXPACC_OVERHEAD {
        // With 64 bits the exponent is at least 2^63, so `exponent + p` does not fit in them.
        code.push(exponent);
        return bounded_power(code, bits);
    }
    code.times(products, Dup0);
    for bit in (0..squarings).rev() {
        code.ops(&[Dup0, Mul]);
        code.times(exponent >> bit & 1, Mul);
    }
}

/// `[a1, a0] -> [b1, b0]`, where `b` is a hint and `a * b` must be 1.
fn ext2_inverse(code: &mut Code) {
    code.hint(Injector::Ext2Inv, 2);
    code.ops(&[Ext2Mul, MovUp3, Assert, MovUp2, Eqz, Assert]);
}
