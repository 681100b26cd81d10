//! The standard library. Budgets are the cycles of Miden v0.10.5's procedures, control flow
//! included.

use super::*;

fn limbs(values: &[u64]) -> Vec<u64> {
    values.iter().flat_map(|value| [value >> 32, value & U32_MAX]).collect()
}

fn join(limbs: &[u64]) -> u64 {
    limbs[0] << 32 | limbs[1]
}

fn u64_samples() -> Vec<u64> {
    [element_samples(), vec![P, U32_MAX << 31, u64::MAX - 1, u64::MAX]].concat()
}

fn flagged((value, flag): (u64, bool)) -> Option<Vec<u64>> {
    Some([vec![flag.into()], limbs(&[value])].concat())
}

fn wide(value: u64) -> Option<Vec<u64>> {
    Some(limbs(&[value]))
}

#[test]
fn binary_u64_procedures() {
    type Model = fn(u64, u64) -> Option<Vec<u64>>;
    let table: [(&str, usize, Model); 20] = [
        ("overflowing_add", 6, |a, b| flagged(a.overflowing_add(b))),
        ("overflowing_sub", 11, |a, b| flagged(a.overflowing_sub(b))),
        ("overflowing_mul", 18, |a, b| {
            Some(limbs(&[((a as u128 * b as u128) >> 64) as u64, a.wrapping_mul(b)]))
        }),
        ("wrapping_add", 7, |a, b| wide(a.wrapping_add(b))),
        ("wrapping_sub", 10, |a, b| wide(a.wrapping_sub(b))),
        ("wrapping_mul", 11, |a, b| wide(a.wrapping_mul(b))),
        ("div", 54, |a, b| wide(a.checked_div(b)?)),
        ("mod", 54, |a, b| wide(a.checked_rem(b)?)),
        ("divmod", 54, |a, b| Some(limbs(&[a.checked_rem(b)?, a / b]))),
        ("lt", 11, |a, b| one(a < b)),
        ("gt", 11, |a, b| one(a > b)),
        ("lte", 12, |a, b| one(a <= b)),
        ("gte", 12, |a, b| one(a >= b)),
        ("eq", 6, |a, b| one(a == b)),
        ("neq", 8, |a, b| one(a != b)),
        ("min", 23, |a, b| wide(a.min(b))),
        ("max", 23, |a, b| wide(a.max(b))),
        ("and", 6, |a, b| wide(a & b)),
        ("or", 16, |a, b| wide(a | b)),
        ("xor", 6, |a, b| wide(a ^ b)),
    ];
    let pairs = product(&[&u64_samples(), &u64_samples()]);
    for (name, budget, model) in table {
        let cases = pairs.iter().map(|pair| limbs(pair));
        let body = format!("exec.::std::math::u64::{name}");
        check(&body, budget, cases, |s| model(join(&s[2..]), join(s)));
    }
}

#[test]
fn u64_shifts_and_rotations_by_every_distance() {
    type Shift = fn(u64, u32) -> u64;
    let table: [(&str, usize, Shift); 4] = [
        ("shl", 28, u64::wrapping_shl),
        ("shr", 44, u64::wrapping_shr),
        ("rotl", 35, u64::rotate_left),
        ("rotr", 40, u64::rotate_right),
    ];
    let pairs = product(&[&Vec::from_iter((0..66).chain([96, 1 << 32, P - 1])), &u64_samples()]);
    for (name, budget, model) in table {
        let cases = pairs.iter().map(|pair| [&pair[..1], &limbs(&pair[1..])].concat());
        check(&format!("exec.::std::math::u64::{name}"), budget, cases, |s| {
            (s[0] < 64).then(|| limbs(&[model(join(&s[1..]), s[0] as u32)]))
        });
    }
}

#[test]
fn unary_u64_procedures() {
    type Count = fn(u64) -> u32;
    let table: [(&str, usize, Count); 5] = [
        ("eqz", 4, |a| (a == 0).into()),
        ("clz", 47, u64::leading_zeros),
        ("ctz", 45, u64::trailing_zeros),
        ("clo", 47, u64::leading_ones),
        ("cto", 45, u64::trailing_ones),
    ];
    let values: Vec<u64> = u64_samples().iter().flat_map(|&a| [a, !a, a.reverse_bits()]).collect();
    for (name, budget, model) in table {
        let cases = values.iter().map(|&value| limbs(&[value]));
        check(&format!("exec.::std::math::u64::{name}"), budget, cases, |s| one(model(join(s))));
    }
}

/// Carries columns of sums, given from the lowest, into limbs as they lie on the stack.
fn carried(column: impl Fn(usize) -> i128) -> Option<Vec<u64>> {
    let mut carry = 0;
    let mut limbs = vec![0; 8];
    for index in 0..8 {
        carry += column(index);
        limbs[7 - index] = (carry & 0xffff_ffff) as u64;
        carry >>= 32;
    }
    Some(limbs)
}

#[test]
fn u256_procedures() {
    let mut rng = ChaCha8Rng::seed_from_u64(256);
    let mut numbers = vec![vec![0; 8], vec![U32_MAX; 8]];
    numbers.extend((0..8).map(|one| (0..8).map(|limb| (limb == one).into()).collect()));
    numbers.extend((0..4).map(|_| (0..8).map(|_| rng.random::<u32>().into()).collect()));
    let pairs = || numbers.iter().flat_map(|b| numbers.iter().map(|a| [&b[..], a].concat()));
    let exec = |name| format!("exec.::std::math::u256::{name}");
    let a = |s: &[u64], limb: usize| i128::from(s[15 - limb]);
    let b = |s: &[u64], limb: usize| i128::from(s[7 - limb]);

    check(&exec("add_unsafe"), 55, pairs(), |s| carried(|i| a(s, i) + b(s, i)));
    check(&exec("sub_unsafe"), 82, pairs(), |s| carried(|i| a(s, i) - b(s, i)));
    check(&exec("mul_unsafe"), 1100, pairs(), |s| {
        carried(|i| (0..=i).map(|j| a(s, j) * b(s, i - j)).sum())
    });
    check(&exec("and"), 47, pairs(), |s| carried(|i| a(s, i) & b(s, i)));
    check(&exec("or"), 86, pairs(), |s| carried(|i| a(s, i) | b(s, i)));
    check(&exec("xor"), 47, pairs(), |s| carried(|i| a(s, i) ^ b(s, i)));
    check(&exec("eq_unsafe"), 70, pairs(), |s| one(s[..8] == s[8..]));
    check(&exec("iszero_unsafe"), 22, numbers.clone(), |s| one(s == [0; 8]));
}

#[test]
fn truncate_stack_keeps_exactly_the_top_sixteen() {
    let program = program("exec.::std::sys::truncate_stack");
    for depth in 16..40 {
        let stack: Vec<u64> = (1..=depth).collect();
        assert_eq!(run(&program, &stack).unwrap().0, stack[..16]);
    }
}
