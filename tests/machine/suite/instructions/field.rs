//! Field instructions. Budgets are the cycles that Miden v0.10.5 documents, except where noted.

use super::*;

fn add(a: u64, b: u64) -> u64 {
    ((a as u128 + b as u128) % P as u128) as u64
}

fn neg(a: u64) -> u64 {
    (P - a) % P
}

fn mul(a: u64, b: u64) -> u64 {
    (a as u128 * b as u128 % P as u128) as u64
}

fn pow(a: u64, e: u64) -> u64 {
    (0..64).rev().fold(1, |x, bit| mul(mul(x, x), if e >> bit & 1 == 1 { a } else { 1 }))
}

fn inv(a: u64) -> Option<u64> {
    (a != 0).then(|| pow(a, P - 2))
}

/// High coefficient first, modulo x^2 - x + 2.
fn ext_mul(a: &[u64], b: &[u64]) -> Vec<u64> {
    let high = mul(a[0], b[0]);
    let middle = add(mul(a[0], b[1]), mul(a[1], b[0]));
    vec![add(middle, high), add(mul(a[1], b[1]), neg(add(high, high)))]
}

/// The conjugate over the norm. The conjugate of x is 1 - x.
fn ext_inv(a: &[u64]) -> Option<Vec<u64>> {
    let conjugate = [neg(a[0]), add(a[0], a[1])];
    Some(ext_mul(&conjugate, &[0, inv(ext_mul(a, &conjugate)[1])?]))
}

#[test]
fn binary_instructions_and_their_immediate_forms() {
    type Model = fn(u64, u64) -> Option<Vec<u64>>;
    let table: [(&str, (usize, usize), Model); 11] = [
        ("add", (1, 2), |a, b| one(add(a, b))),
        ("sub", (2, 2), |a, b| one(add(a, neg(b)))),
        ("mul", (1, 2), |a, b| one(mul(a, b))),
        ("div", (2, 2), |a, b| one(mul(a, inv(b)?))),
        // Four more than Miden, to tell `e` from `e + p`.
        ("exp", (77, 73), |a, b| one(pow(a, b))),
        ("eq", (1, 2), |a, b| one(a == b)),
        ("neq", (2, 3), |a, b| one(a != b)),
        ("lt", (14, 15), |a, b| one(a < b)),
        ("lte", (15, 16), |a, b| one(a <= b)),
        ("gt", (15, 16), |a, b| one(a > b)),
        ("gte", (16, 17), |a, b| one(a >= b)),
    ];
    let values = element_samples();
    for (name, budgets, model) in table {
        check_binary(name, budgets, (&values, &values), model);
    }
}

#[test]
fn unary_instructions() {
    let cases = || product(&[&[element_samples(), (0..66).collect()].concat()]);
    check("neg", 1, cases(), |s| one(neg(s[0])));
    check("inv", 1, cases(), |s| one(inv(s[0])?));
    check("is_odd", 5, cases(), |s| one(s[0] % 2));
    check("pow2", 16, cases(), |s| (s[0] < 64).then(|| vec![1 << s[0]]));
    check("ilog2", 44, cases(), |s| one(s[0].checked_ilog2()?));
    check("not", 1, cases(), |s| one(1u64.checked_sub(s[0])?));
    check("assert", 1, cases(), |s| (s[0] == 1).then(Vec::new));
    check("assertz", 2, cases(), |s| (s[0] == 0).then(Vec::new));
}

#[test]
fn logic_takes_only_bits() {
    let cases = || product(&[&[0, 1, 2, P - 1], &[0, 1, 2, P - 1]]);
    let on_bits = |s: &[u64], result| (s[0] < 2 && s[1] < 2).then(|| vec![result]);
    check("and", 1, cases(), |s| on_bits(s, s[0] & s[1]));
    check("or", 1, cases(), |s| on_bits(s, s[0] | s[1]));
    check("xor", 7, cases(), |s| on_bits(s, s[0] ^ s[1]));
    check("assert_eq", 2, cases(), |s| (s[0] == s[1]).then(Vec::new));
}

#[test]
fn words_are_equal_only_in_every_element() {
    let cases = || product(&[&[3, 4][..]; 8]);
    check("eqw", 15, cases(), |s| Some([&[(s[..4] == s[4..]).into()], s].concat()));
    check("assert_eqw", 11, cases(), |s| (s[..4] == s[4..]).then(Vec::new));
}

#[test]
fn a_bounded_exponent_must_fit_its_bits() {
    for bits in [0, 1, 5, 32, 63] {
        let exponents = [0, (1 << bits) - 1, 1 << bits, P - 1];
        check(&format!("exp.u{bits}"), 9 + bits, product(&[&exponents, &[0, 3]]), |s| {
            (s[0] < 1 << bits).then(|| vec![pow(s[1], s[0])])
        });
    }
    assert_eq!(program("exp.u64").hash(), program("exp").hash());
}

#[test]
fn every_small_immediate_exponent() {
    for e in 0..300u64 {
        let budget = 10 + (64 - e.leading_zeros()) as usize;
        check(&format!("exp.{e}"), budget, product(&[&[0, 3, P - 2]]), |s| one(pow(s[0], e)));
    }
}

#[test]
fn extension_instructions() {
    let values = [0, 1, 0x1234_5678_9abc_def0, P - 1];
    let (pairs, quads) = (|| product(&[&values[..]; 2]), || product(&[&values[..]; 4]));
    check("ext2neg", 4, pairs(), |s| Some(vec![neg(s[0]), neg(s[1])]));
    check("ext2inv", 8, pairs(), ext_inv);
    check("ext2add", 5, quads(), |s| Some(vec![add(s[0], s[2]), add(s[1], s[3])]));
    check("ext2sub", 7, quads(), |s| Some(vec![add(neg(s[0]), s[2]), add(neg(s[1]), s[3])]));
    check("ext2mul", 3, quads(), |s| Some(ext_mul(&s[2..], &s[..2])));
    check("ext2div", 11, quads(), |s| Some(ext_mul(&s[2..], &ext_inv(&s[..2])?)));
}

#[test]
fn constant_expressions() {
    let table = [
        ("2+5*7-12//4", 34),
        ("90-20-5", 65),
        ("96//4//3", 8),
        ("7*9//2", 31),
        ("2*(3+(4-1)*(K+0x01))", 72),
        ("((K))-(1+2)*2", 4),
        ("2-5", P - 3),
        ("3/2", mul(3, inv(2).unwrap())),
        ("(0-1)//3", (P - 1) / 3),
    ];
    for (expression, value) in table {
        let program = assemble(&format!("const.K=10 const.A={expression} begin push.A end"));
        assert_eq!(run(&program, &[]).unwrap().0[0], value, "{expression}");
    }
}
