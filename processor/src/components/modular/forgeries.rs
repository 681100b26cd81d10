//! Wrong answers from modular arithmetic, and answers where there is none.

use std::array;

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        limbs::{BASE, CARRY_OFFSET},
        modular::{LIMBS, Row},
        residue,
    },
};
use septet_core::{
    Opcode::Accel,
    accelerator::ModularFunction::{self, *},
};
use septet_kit::{
    Run,
    corpus::{accel, storing},
    minus, over, plus, span,
};
use septet_processor::{
    components::{self, limbs::split},
    trace::ComponentTrace,
};

use super::{
    Account, Forgery, MemberForgery, Redundancy,
    comparisons::{lose_the_carry, wrap_the_field},
};

type Residue = residue::Row<u64>;

/// The elements of `m`, `a`, `b` and the claimed result, the least significant first.
type Numbers<'a> = [&'a [u64]; 4];

const NO_CARRIES: [[u64; 2]; LIMBS - 1] = [[0, CARRY_OFFSET / BASE]; LIMBS - 1];

/// The run in which a call on these numbers, whatever they are, gives the claimed result.
fn forge(function: ModularFunction, numbers: Numbers, edit: impl FnOnce(&mut Row<u64>)) -> Run {
    let element = |number: &[u64], index: usize| number.get(index).copied().unwrap_or(0);
    // The upper limb takes all that is left of a wide element.
    let limbs = |number| {
        array::from_fn(|i| [element(number, i / 2) % BASE, element(number, i / 2) / BASE][i % 2])
    };
    let mut row = components::modular::row(Cells::zeroed(), function, numbers.map(limbs));
    edit(&mut row);

    let store = |pointer, number| {
        storing(pointer, &array::from_fn::<_, 12, _>(|index| element(number, index)))
    };
    let [m, a, b, _] = numbers;
    let stores = [store(3, a), store(6, b), store(9, m), store(12, &[1])].concat();
    let case = span([stores, vec![accel(function.id())]].concat()).on(&[0, 3, 6, 9]);
    // The interpreter works on zeros modulo one instead.
    let is_zero = (row.result_inverse == 0).into();
    let leaves = [(0, is_zero), (1, 3), (2, 6), (3, 9)];
    let mut run = case.pretend(Accel, &[(1, 0), (2, 0), (3, 12)], &leaves);
    row.request = run.request(Accel);
    run.replace(ComponentTrace::from_rows(Component::Modular, &[row, Row::zeroed()]));
    run.follow().clone()
}

fn claim(function: ModularFunction, numbers: Numbers) -> Run {
    forge(function, numbers, |_| ())
}

/// 3 + 4 is 7 modulo 7. `edit` gets the rows of the residues, with that of the result first.
fn unreduced_sum(edit: impl FnOnce(&mut Vec<Residue>)) -> Run {
    let mut run = claim(Add, [&[7], &[3], &[4], &[7]]);
    run.edit_rows(Component::Residue, |rows: &mut Vec<Residue>| {
        let result = rows.iter().position(|row| row.residue.value[0] == 7).unwrap();
        rows.swap(0, result);
        edit(rows);
    });
    run.follow().clone()
}

fn negative_slack(row: &mut Residue) {
    (row.slack, row.carries) = (Cells::from_cells([minus(1)]), Cells::zeroed());
}

const FORGERIES: &[Forgery] = &[
    // 17 - 18 + 19 is the id of a subtraction, and the equation becomes a b + 2 b - m = q m + r.
    ("modular/function_flag_is_binary", || {
        forge(Sub, [&[7], &[3], &[2], &[3]], |row| {
            row.is_function = [1, minus(1), 1, 0, 0];
            (row.q, row.carries) = ([0; LIMBS], NO_CARRIES);
        })
    }),
    // An idle row that reduces looks its operand up minus once, and so vouches for it.
    ("modular/one_function_is_flagged", || {
        let mut run = unreduced_sum(|rows| _ = rows.remove(0));
        run.edit_rows(Component::Modular, |rows: &mut Vec<Row<u64>>| {
            let Row { m, r: a, .. } = rows[0];
            rows.insert(1, Row { is_function: [0, 0, 0, 0, 1], m, a, ..Row::zeroed() });
        });
        run.follow().clone()
    }),
    ("modular/pair_balances", || claim(Mul, [&[7], &[3], &[4], &[6]])),
    // A product that wraps: 2^383 * 2 is 0 modulo 2^384.
    ("modular/pair_balances", || {
        let mut half = [0; 12];
        half[11] = 1 << 31;
        claim(Mul, [&[u32::MAX.into(); 12], &half, &[2], &[0]])
    }),
    ("modular/result_is_noticed", || {
        forge(Add, [&[7], &[3], &[2], &[5]], |row| row.result_inverse = 0)
    }),
    ("residue/slack_fills_the_gap", || unreduced_sum(|_| ())),
    // A slack of p - 1.
    ("residue/carry_is_binary", || {
        unreduced_sum(|rows| {
            rows[0].slack = split(&[0, u32::MAX.into()]);
            rows[0].carries = Cells::from_cells([over(1, 1 << 32)]);
        })
    }),
    // A negative row takes back the range check of a slack of -1.
    ("residue/activity_is_binary", || {
        unreduced_sum(|rows| {
            negative_slack(&mut rows[0]);
            rows.insert(1, Residue { is_active: minus(1), uses: 0, ..rows[0] });
        })
    }),
];

const REDUNDANT: &[Redundancy] = &[(
    "modular/activity_is_binary",
    "it is a sum of binary flags, and the core sends a request only once",
)];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    // The square of a power of two is zero.
    ("modular/pair_balances", 0..LIMBS, |limb| {
        let mut power = [0; LIMBS / 2];
        power[limb / 2] = [1, BASE][limb % 2];
        forge(Mul, [&[u32::MAX.into(); LIMBS / 2], &power, &power, &[0]], |row| {
            (row.q, row.carries) = ([0; LIMBS], NO_CARRIES);
        })
    }),
    ("residue/slack_fills_the_gap", 0..LIMBS / 2, |pair| {
        unreduced_sum(|rows| {
            let Residue { slack, carries, .. } = &mut rows[0];
            lose_the_carry(pair, slack, carries);
        })
    }),
    ("residue/carry_is_binary", 0..LIMBS / 2 - 1, |pair| {
        unreduced_sum(|rows| {
            let Residue { slack, carries, .. } = &mut rows[0];
            wrap_the_field(pair, slack, carries);
        })
    }),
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
fn of_all_residues_only_the_result_can_be_proved() {
    for (function, result) in [(Add, 1), (Sub, 5), (Mul, 1), (Inverse, 5), (Reduce, 3)] {
        for r in 0..7 {
            let expected: &[_] = if r == result { &[] } else { &["modular/pair_balances"] };
            claim(function, [&[7], &[3], &[5], &[r]]).assert_refused_by(expected);
        }
    }
}

#[test]
fn a_wide_limb_of_a_modular_number_cannot_be_proved() {
    const WIDE: u64 = 1 << 32;
    // Each equation is true, and each residue is below its modulus.
    let calls: [(_, Numbers); 6] = [
        (Add, [&[WIDE], &[1], &[2], &[3]]),
        (Add, [&[7, 5], &[WIDE], &[2], &[2, 1]]),
        (Add, [&[7, 5], &[2], &[WIDE], &[2, 1]]),
        (Add, [&[7, 5], &[WIDE / 2], &[WIDE / 2], &[WIDE]]),
        (Inverse, [&[1, 1], &[WIDE], &[], &[0, 1]]),
        (Reduce, [&[7], &[WIDE], &[], &[4]]),
    ];
    for (function, numbers) in calls {
        claim(function, numbers).assert_refused_by(&["bus/Range16"]);
    }
}

#[test]
fn an_unreduced_operand_or_result_cannot_be_proved() {
    // Each equation is true modulo 7, with an 8 as `a`, as `b` or as the result.
    let calls: [(_, [u64; 3]); 12] = [
        (Add, [8, 2, 3]),
        (Sub, [8, 2, 6]),
        (Mul, [8, 2, 2]),
        (Inverse, [8, 0, 1]),
        (Add, [2, 8, 3]),
        (Sub, [2, 8, 1]),
        (Mul, [2, 8, 2]),
        (Add, [6, 2, 8]),
        (Sub, [3, 2, 8]),
        (Mul, [4, 2, 8]),
        (Inverse, [1, 0, 8]),
        (Reduce, [8, 0, 8]),
    ];
    for (function, [a, b, r]) in calls {
        claim(function, [&[7], &[a], &[b], &[r]])
            .assert_refused_by(&["residue/slack_fills_the_gap"]);
    }
}

#[test]
fn a_zero_modulus_cannot_be_proved() {
    for function in ModularFunction::ALL {
        let b = (function == Mul).into();
        claim(function, [&[0], &[1], &[b], &[1]])
            .assert_refused_by(&["residue/slack_fills_the_gap"]);
    }
}

#[test]
fn an_inverse_that_does_not_exist_cannot_be_proved() {
    for (a, r) in [0, 2, 3].into_iter().flat_map(|a| (0..6).map(move |r| (a, r))) {
        claim(Inverse, [&[6], &[a], &[], &[r]]).assert_refused_by(&["modular/pair_balances"]);
    }
}

#[test]
fn a_quotient_slack_or_carry_out_of_range_cannot_be_proved() {
    // 3 + 2 is 6, with a quotient of -1/7.
    let quotient = forge(Add, [&[7], &[3], &[2], &[6]], |row| {
        (row.q[0], row.carries) = (over(minus(1), 7), NO_CARRIES);
    });
    // The field's own modulus is 0 modulo 2^64, with a carry of 2^-32.
    let carry = forge(Reduce, [&[0, 0, 1], &[1, u32::MAX.into()], &[], &[0]], |row| {
        row.carries = NO_CARRIES;
        row.carries[0] = [plus(over(1, 1 << 32), CARRY_OFFSET), 0];
    });
    for run in [quotient, carry, unreduced_sum(|rows| negative_slack(&mut rows[0]))] {
        run.assert_refused_by(&["bus/Range16"]);
    }
}
