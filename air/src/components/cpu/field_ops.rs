//! Arithmetic and logic on field elements.

use septet_core::Opcode::{Add, And, Eq, Eqz, ExpAcc, Ext2Mul, Incr, Inv, Mul, Neg, Not, Or};

use super::Cycle;
use crate::circuit::Builder;

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch, flags } = *cycle;
    let ([b, a, ..], result) = (now.stack, next.stack[0]);

    cycle.operation(air, Add).equal("result", result, a + b);
    cycle.operation(air, Mul).equal("result", result, a * b);
    cycle.operation(air, Neg).zero("result", result + b);
    cycle.operation(air, Incr).equal("result", result, b + 1);
    cycle.operation(air, Inv).equal("result", result * b, 1);

    air.when(flags.any(&[Not, And, Or])).binary("logic/top_is_binary", b);
    air.when(flags.any(&[And, Or])).binary("logic/second_is_binary", a);
    cycle.operation(air, Not).equal("result", result, 1 - b);
    cycle.operation(air, And).equal("result", result, a * b);
    cycle.operation(air, Or).equal("result", result, a + b - a * b);

    let inverse = scratch[0];
    for (opcode, difference) in [(Eq, b - a), (Eqz, b)] {
        let compare = cycle.operation(air, opcode);
        compare.zero("unequal_gives_zero", difference * result);
        compare.equal("equal_gives_one", result, 1 - difference * inverse);
    }

    exponent_step(&cycle.operation(air, ExpAcc), cycle);
    extension_product(&cycle.operation(air, Ext2Mul), cycle);
}

fn exponent_step<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let [_, base, product, exponent, ..] = cycle.now.stack;
    let [bit, next_base, next_product, next_exponent, ..] = cycle.next.stack;
    let factor = cycle.scratch[0];
    air.binary("bit_is_binary", bit);
    air.equal("exponent_is_halved", exponent, next_exponent * 2 + bit);
    air.equal("base_is_squared", next_base, base * base);
    air.equal("factor_follows_the_bit", factor, bit.select(base, 1));
    air.equal("product_grows", next_product, product * factor);
}

/// Multiplication modulo `x^2 - x + 2`.
fn extension_product<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let [b1, b0, a1, a0, ..] = cycle.now.stack;
    let [kept1, kept0, c1, c0, ..] = cycle.next.stack;
    air.equal_each("operand_is_kept", [kept1, kept0], [b1, b0]);
    air.equal("linear_term", c1, (b0 + b1) * (a0 + a1) - b0 * a0);
    air.equal("constant_term", c0, b0 * a0 - b1 * a1 * 2);
}
