//! Wrong answers from the 256-bit accelerator.

use num_bigint::BigInt;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        u256::{CELLS, Row},
    },
    messages::Delegation,
};
use septet_core::{
    Opcode::Accel,
    Operation,
    accelerator::U256Function::{self, *},
};
use septet_kit::{Run, message, minus, over, span};
use septet_processor::{
    components::{
        self,
        limbs::split,
        u256::{Call, Division},
    },
    trace::ComponentTrace,
};

use super::{
    Account, Forgery, MemberForgery, Redundancy,
    comparisons::{lose_the_carry, wrap_the_field},
};
use crate::evm::cells;

/// The ways in which a prover strays from the honest row, in the order in which they apply.
struct Cheat {
    call: fn(&mut Call),
    division: fn(&mut Division),
    row: fn(&mut Row<u64>),
}

const HONEST: Cheat = Cheat { call: |_| {}, division: |_| {}, row: |_| {} };

/// The run whose result is what the forged row says.
fn forge(function: U256Function, operands: [i64; 2], cheat: Cheat) -> Run {
    let stack = cells(&operands.map(BigInt::from));
    let case = span([Operation::accel(function.id())]).on(&stack);
    let honest = case.run();
    let request = honest.trace(Component::U256).row::<Row<u64>>(0).request;

    let mut call = Call::new(function, &request.before, &[[0; 4]; 4]);
    (cheat.call)(&mut call);
    let mut division = call.division();
    (cheat.division)(&mut division);
    let mut row = components::u256::row(request, &call, &division);
    (cheat.row)(&mut row);
    let trace = ComponentTrace::from_rows(Component::U256, &[row, Row::zeroed()]);

    let Delegation::<u64> { after, .. } = message(&trace, 0);
    let mut run = case.lie(Accel, &after.into_iter().enumerate().collect::<Vec<_>>());
    run.replace(trace).follow().clone()
}

fn flags(set: &[(U256Function, u64)]) -> [u64; U256Function::ALL.len()] {
    U256Function::ALL.map(|each| set.iter().find(|flag| flag.0 == each).map_or(0, |flag| flag.1))
}

/// Takes one from the quotient, and adds the divisor to the remainder.
fn one_too_small(division: &mut Division) {
    division.quotient[0] -= 1;
    division.remainder[0] += division.modulus[0];
}

/// 6 modulo 3 is 3, with the slack and its carries that `compare` gives.
fn unreduced(pair: usize, compare: fn(usize, &mut [u64], &mut [u64])) -> Run {
    let mut run = forge(Mod, [6, 3], Cheat { division: one_too_small, ..HONEST });
    run.edit_rows(Component::U256, |rows: &mut Vec<Row<u64>>| {
        let Row { slack, slack_carries, .. } = &mut rows[0];
        compare(pair, slack, slack_carries);
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("u256/function_flag_is_binary", || {
        let row = |row: &mut Row<u64>| row.is_function = flags(&[(Div, 2), (Mod, minus(1))]);
        forge(Mul, [6, 3], Cheat { call: |c| (c.function, c.z) = (Div, c.y), row, ..HONEST })
    }),
    ("u256/one_function_is_flagged", || {
        let row = |row: &mut Row<u64>| row.is_function = flags(&[(Add, 1), (Div, 1)]);
        forge(Mod, [6, 3], Cheat { call: |call| call.function = AddMod, row, ..HONEST })
    }),
    ("u256/first_operand_is_on_top", || {
        forge(Add, [6, 3], Cheat { call: |call| call.x[0] = 7, ..HONEST })
    }),
    ("u256/last_operand_is_below", || {
        forge(Add, [6, 3], Cheat { call: |call| call.y[0] = 7, ..HONEST })
    }),
    ("u256/third_operand_is_derived", || {
        forge(Div, [6, 3], Cheat { call: |call| call.z[0] = 2, ..HONEST })
    }),
    ("u256/shift_bit_is_binary", || {
        let row = |row: &mut Row<u64>| row.shift.bits = [2, 0, 0, 0, 0, 0, 0, 0];
        forge(Shr, [2, 12], Cheat { call: |call| call.z[0] = 3, row, ..HONEST })
    }),
    ("u256/shift_is_split", || {
        let row = |row: &mut Row<u64>| row.shift.bits[0] = 1;
        forge(Shr, [2, 12], Cheat { call: |call| call.z[0] = 8, row, ..HONEST })
    }),
    ("u256/long_shift_is_noticed", || {
        let row = |row: &mut Row<u64>| row.shift.excess_inverse = 0;
        forge(Shr, [257, 12], Cheat { call: |call| call.z[0] = 2, row, ..HONEST })
    }),
    ("u256/scale_is_the_power", || {
        forge(Shr, [2, 12], Cheat { call: |call| call.z[0] = 3, ..HONEST })
    }),
    ("u256/modulus_is_noticed", || {
        let division =
            |d: &mut Division| (d.modulus[16], d.quotient[0], d.remainder[0]) = (1, 0, 7);
        forge(Div, [7, 3], Cheat { division, row: |row| row.modulus_inverse = 0, ..HONEST })
    }),
    ("u256/difference_is_noticed", || {
        forge(Eq, [6, 3], Cheat { row: |row| row.remainder_inverse = 0, ..HONEST })
    }),
    // A product that wraps: 2^255 * 2 is 0 modulo 2^256.
    ("u256/division/pair_balances", || {
        forge(Div, [0, 2], Cheat { division: |d| d.quotient[15] = 1 << 15, ..HONEST })
    }),
    // A product that wraps modulo 2^512: 2^496 * 2^16 lies beyond the last pair.
    ("u256/division/nothing_overflows", || {
        forge(Div, [0, 1 << 16], Cheat { division: |d| d.quotient[31] = 1, ..HONEST })
    }),
    // A quotient that is one too small.
    ("u256/remainder/slack_fills_the_gap", || {
        forge(Div, [7, 3], Cheat { division: one_too_small, ..HONEST })
    }),
    // A remainder equal to the divisor.
    ("u256/remainder/slack_fills_the_gap", || {
        forge(Mod, [6, 3], Cheat { division: one_too_small, ..HONEST })
    }),
    // The same, with a slack of p - 1.
    ("u256/remainder/carry_is_binary", || {
        let row = |row: &mut Row<u64>| {
            row.slack = split(&[0, u32::MAX.into()]);
            row.slack_carries = [over(1, 1 << 32), 0, 0, 0, 0, 0, 0];
        };
        forge(Mod, [6, 3], Cheat { division: one_too_small, row, ..HONEST })
    }),
];

const REDUNDANT: &[Redundancy] = &[(
    "u256/activity_is_binary",
    "it is a sum of binary flags, and the core sends a request only once",
)];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("u256/sign_is_binary", 0..1, |_| {
        forge(Slt, [6, 3], Cheat { row: |row| row.signs[0] = over(minus(1), 1 << 16), ..HONEST })
    }),
    ("u256/sign_is_binary", 1..2, |_| {
        forge(Slt, [6, 3], Cheat { row: |row| row.signs[1] = over(minus(1), 1 << 16), ..HONEST })
    }),
    ("u256/remainder/slack_fills_the_gap", 0..CELLS, |pair| unreduced(pair, lose_the_carry)),
    ("u256/remainder/carry_is_binary", 0..CELLS - 1, |pair| unreduced(pair, wrap_the_field)),
];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    redundant: REDUNDANT,
    member_forgeries: MEMBER_FORGERIES,
    ..Account::EMPTY
};

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

#[test]
fn a_wrong_sign_fill_is_refused() {
    let row = |row: &mut Row<u64>| (row.is_function, row.signs) = (flags(&[(Sar, 1)]), [0, 0]);
    forge(Sar, [1, -8], Cheat { call: |call| call.function = Shr, row, ..HONEST })
        .assert_refused_by(&["bus/Range16"]);
}

#[test]
fn a_zero_divisor_gives_nothing_but_zero() {
    forge(Div, [7, 0], Cheat { division: |d| d.quotient[0] = 5, ..HONEST })
        .assert_refused_by(&["u256/division/pair_balances"]);
    let case = span([Operation::accel(Mod.id())]).on(&cells(&[7.into(), 0.into()]));
    case.lie(Accel, &[(15, 7)]).follow().assert_refused_by(&["bus/Delegation"]);
}
