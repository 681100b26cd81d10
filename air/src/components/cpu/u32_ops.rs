//! 32-bit arithmetic. Every such operation leaves two cells, and both are checked to be below 2^32.
//!
//! The scratch registers hold the upper 16 bits of those two, both halves of a `bound`, and a `gap`
//! that shows the top cell to be below the bound.

use septet_core::Opcode::{
    U32Add, U32Add3, U32And, U32Assert2, U32Div, U32Madd, U32Mul, U32Split, U32Sub, U32Xor,
};

use super::Cycle;
use crate::{
    circuit::{Builder, Expr},
    messages::{Bitwise, Range16},
};

const TWO_16: u64 = 1 << 16;
const TWO_32: u64 = 1 << 32;

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch, flags } = *cycle;
    let ([b, a, c, ..], [top, second, ..]) = (now.stack, next.stack);
    let [top_upper, second_upper, bound_lower, bound_upper, gap] = scratch;
    let shared = air.scope("u32");

    let all = [U32Add, U32Sub, U32Mul, U32Div, U32Split, U32Assert2, U32Add3, U32Madd];
    for (name, value) in [
        ("top_lower", top - top_upper * TWO_16),
        ("top_upper", top_upper),
        ("second_lower", second - second_upper * TWO_16),
        ("second_upper", second_upper),
        ("bound_lower", bound_lower),
        ("bound_upper", bound_upper),
        ("gap", gap),
    ] {
        shared.when(flags.any(&all)).look_up(name, Range16 { value });
    }

    // Zero only if `top < bound`: either the upper halves say so, or the two are close.
    let bound = bound_lower + bound_upper * TWO_16;
    let unless_below = (bound_upper - top_upper - 1 - gap) * (bound - top - 1 - gap);

    let splits: [(_, Expr); 5] = [
        (U32Split, b),
        (U32Add, a + b),
        (U32Add3, a + b + c),
        (U32Mul, a * b),
        (U32Madd, a * b + c),
    ];
    for (opcode, value) in splits {
        cycle.operation(air, opcode).equal(
            "halves_rebuild_the_value",
            top * TWO_32 + second,
            value,
        );
    }
    // A small value also splits as itself plus the modulus: a full top and a non-zero second.
    // No top below a 32-bit bound is full.
    let split = shared.when(flags.any(&splits.map(|(opcode, _)| opcode)));
    split.zero("split_is_canonical", unless_below * second);

    let subtract = cycle.operation(air, U32Sub);
    subtract.binary("borrow_is_binary", top);
    subtract.equal("difference", a - b, second - top * TWO_32);

    // Three numbers below 2^32 cannot make `second * b + top` wrap.
    let divide = cycle.operation(air, U32Div);
    divide.equal("bound_is_the_divisor", bound, b);
    divide.zero("remainder_is_below_the_divisor", unless_below);
    divide.equal("rebuilds_the_dividend", a, second * b + top);

    let bitwise = Bitwise { is_xor: flags.bit(0), left: a, right: b, result: top };
    shared.when(flags.any(&[U32And, U32Xor])).look_up("bitwise", bitwise);
}
