//! 32-bit instructions. Budgets are the cycles that Miden v0.10.5 documents.

use super::*;

type Model = fn(u64, u64) -> Option<Vec<u64>>;

fn halves(value: u64) -> Option<Vec<u64>> {
    Some(vec![value >> 32, value & U32_MAX])
}

#[test]
fn binary_instructions_and_their_immediate_forms() {
    let table: [(&str, usize, Model); 18] = [
        ("u32overflowing_add", 1, |a, b| halves(a + b)),
        ("u32overflowing_sub", 1, |a, b| Some(vec![(a < b).into(), a.wrapping_sub(b) & U32_MAX])),
        ("u32overflowing_mul", 1, |a, b| halves(a * b)),
        ("u32wrapping_add", 2, |a, b| one((a + b) as u32)),
        ("u32wrapping_sub", 2, |a, b| one(a.wrapping_sub(b) as u32)),
        ("u32wrapping_mul", 2, |a, b| one((a * b) as u32)),
        ("u32div", 2, |a, b| one(a.checked_div(b)?)),
        ("u32mod", 3, |a, b| one(a.checked_rem(b)?)),
        ("u32divmod", 1, |a, b| Some(vec![a.checked_rem(b)?, a / b])),
        ("u32and", 1, |a, b| one(a & b)),
        ("u32or", 6, |a, b| one(a | b)),
        ("u32xor", 1, |a, b| one(a ^ b)),
        ("u32lt", 3, |a, b| one(a < b)),
        ("u32lte", 5, |a, b| one(a <= b)),
        ("u32gt", 4, |a, b| one(a > b)),
        ("u32gte", 4, |a, b| one(a >= b)),
        ("u32min", 8, |a, b| one(a.min(b))),
        ("u32max", 9, |a, b| one(a.max(b))),
    ];
    let values = u32_samples();
    for (name, budget, model) in table {
        check_binary(name, (budget, budget + 1), (&values, &values), model);
    }
}

#[test]
fn shifts_and_rotations_by_every_distance() {
    let table: [(&str, usize, Model); 4] = [
        ("u32shl", 18, |a, b| one((a << b) as u32)),
        ("u32shr", 18, |a, b| one(a >> b)),
        ("u32rotl", 18, |a, b| one((a as u32).rotate_left(b as u32))),
        ("u32rotr", 22, |a, b| one((a as u32).rotate_right(b as u32))),
    ];
    for (name, budget, model) in table {
        check_binary(name, (budget, 3), (&u32_samples(), &Vec::from_iter(0..32)), model);
    }
}

#[test]
fn ternary_instructions() {
    let cases = || product(&[&[0, 1, 77_777, 1 << 31, U32_MAX][..]; 3]);
    check("u32overflowing_add3", 1, cases(), |s| halves(s[0] + s[1] + s[2]));
    check("u32wrapping_add3", 2, cases(), |s| one((s[0] + s[1] + s[2]) as u32));
    check("u32overflowing_madd", 1, cases(), |s| halves(s[0] * s[1] + s[2]));
    check("u32wrapping_madd", 2, cases(), |s| one((s[0] * s[1] + s[2]) as u32));
}

#[test]
fn bit_counts_and_negation_refuse_a_wide_operand() {
    type Unary = fn(u32) -> u32;
    let table: [(&str, usize, Unary); 6] = [
        ("u32not", 5, |a| !a),
        ("u32popcnt", 33, u32::count_ones),
        ("u32clz", 37, u32::leading_zeros),
        ("u32ctz", 34, u32::trailing_zeros),
        ("u32clo", 36, u32::leading_ones),
        ("u32cto", 33, u32::trailing_ones),
    ];
    let values = [u32_samples(), element_samples()].concat();
    for (name, budget, model) in table {
        check(name, budget, product(&[&values]), |s| one(model(s[0].try_into().ok()?)));
    }
    check("u32not.0x0f", 6, [vec![]], |_| one(0xffff_fff0u32));
}

#[test]
fn tests_assertions_and_conversions() {
    let fit = |s: &[u64]| s.iter().all(|&x| x <= U32_MAX);
    for (test, assertion, width) in [(5, 3, 1), (23, 6, 4)] {
        let cases = || product(&vec![&[0, U32_MAX, 1 << 32, P - 1][..]; width]);
        let suffix = if width == 4 { "w" } else { "" };
        check(&format!("u32test{suffix}"), test, cases(), |s| Some([&[fit(s).into()], s].concat()));
        check(&format!("u32assert{suffix}"), assertion, cases(), |s| fit(s).then(|| s.to_vec()));
    }
    let values = element_samples();
    check("u32assert2", 1, product(&[&values, &values]), |s| fit(s).then(|| s.to_vec()));
    check("u32cast", 2, product(&[&values]), |s| one(s[0] as u32));
    check("u32split", 1, product(&[&values]), |s| halves(s[0]));
}
