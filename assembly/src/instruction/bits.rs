//! Counting bits. All but `u32popcnt` take the count from the host, and accept only the true one.

use septet_core::{Felt, FieldElement, Injector, Opcode::*};

use super::{
    Code,
    Rule::*,
    Table,
    field::{add_element, multiply_by, power_of_two, scaled_power},
};

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("ilog2", Built(log2)),
    ("u32popcnt", Built(count_ones)),
    ("u32clz", Built(|code| { hint(code, Injector::U32Clz); check_leading_zeros(code) })),
    ("u32ctz", Built(|code| { hint(code, Injector::U32Ctz); check_trailing_zeros(code) })),
    ("u32clo", Built(|code| { hint(code, Injector::U32Clo); invert(code); check_leading_zeros(code) })),
    ("u32cto", Built(|code| { hint(code, Injector::U32Cto); invert(code); check_trailing_zeros(code) })),
];

/// Five rounds of EXPACC prove that an exponent is the position of a bit in a `u32`.
const POSITION_BITS: u64 = 5;

/// `[n] -> [n, count]`, both below 2^32.
fn hint(code: &mut Code, injector: Injector) {
    code.hint(injector, 1);
    code.ops(&[U32Assert2, Swap]);
}

fn invert(code: &mut Code) {
    code.ops(&[Neg]);
    add_element(code, u32::MAX.into());
}

/// `[n, count] -> [count]`. Zero has no set bit, so it is checked as 1 with a count one smaller.
fn check_leading_zeros(code: &mut Code) {
    code.ops(&[Dup0, Eqz, Dup0, Neg, Dup3, Add, MovDn2, Add]); // [m, j, count]
    // With j < 32, the product 2m * 2^j is below the modulus. Its high half must be 1.
    code.ops(&[Dup0, Add]);
    code.push(2);
    scaled_power(code, POSITION_BITS);
    code.ops(&[U32Split, Assert, Drop]);
}

/// `[n, count] -> [count]`. Zero is checked as 1 with a count 32 smaller.
fn check_trailing_zeros(code: &mut Code) {
    code.ops(&[Dup0, Eqz, Dup0]);
    multiply_by(code, -Felt::new(32));
    code.ops(&[Dup3, Add, MovDn2, Add]); // [m, j, count]
    // If the element m / 2^j is a u32 and j < 32, it is the integer quotient. It must be odd.
    code.push_element(Felt::new(2).inv());
    scaled_power(code, POSITION_BITS);
    code.ops(&[U32Assert2]);
    code.push(2);
    code.ops(&[U32Div, Assert, Drop]);
}

/// `[n] -> [k]`. The highest half of `n` that is not zero, divided by its own part of `2^k`, is 1.
fn log2(code: &mut Code) {
    code.hint(Injector::ILog2, 1);
    code.ops(&[Swap, U32Split, Dup0, Eqz, Dup0, MovDn3]); // [hi == 0, hi, lo, hi == 0, k]
    code.ops(&[CSwap, MovDn2, Drop, Not]); // [hi != 0, half, k]
    multiply_by(code, -Felt::new(32));
    code.ops(&[Dup2, Add]); // [position in the half, half, k]
    power_of_two(code, POSITION_BITS);
    code.ops(&[U32Div, Drop, Assert]);
}

/// Adds neighbouring fields of 1, 2 and 4 bits, then the four bytes, as 256 is 1 modulo 255.
fn count_ones(code: &mut Code) {
    for (upper_fields, width) in [(0xaaaa_aaaa, 1), (0xcccc_cccc, 2), (0xf0f0_f0f0, 4)] {
        code.ops(&[Dup0]);
        code.push(upper_fields);
        code.ops(&[U32And]);
        // Takes the upper fields away, and adds them back shifted down.
        multiply_by(code, Felt::new(1 << width).inv() - Felt::ONE);
        code.ops(&[Add]);
    }
    code.push(255);
    code.ops(&[U32Div, Swap, Drop]);
}
