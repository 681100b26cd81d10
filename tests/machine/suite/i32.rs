//! `std::math::i32` against Rust's integers.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::MODULUS;
use septet_kit::Case;

const BELOW: [u64; 16] = [u64::MAX >> 1; 16];
const EDGES: [i32; 14] =
    [0, 1, -1, 2, -2, 7, -7, 31, 32, 33, 1 << 16, i32::MAX, i32::MIN, i32::MIN + 1];

type Binary = fn(i32, i32) -> Option<i32>;
type Unary = fn(i32) -> i32;

const BINARY: [(&str, Binary); 16] = [
    ("slt", |a, b| Some((a < b).into())),
    ("lt", |a, b| Some((a < b).into())),
    ("lte", |a, b| Some((a <= b).into())),
    ("gt", |a, b| Some((a > b).into())),
    ("gte", |a, b| Some((a >= b).into())),
    ("min", |a, b| Some(a.min(b))),
    ("max", |a, b| Some(a.max(b))),
    ("shr", |a, b| a.checked_shr(b as u32)),
    ("sra", |a, b| Some(a.wrapping_shr(b as u32))),
    ("mulh", |a, b| Some(((i64::from(a) * i64::from(b)) >> 32) as i32)),
    ("mulhsu", |a, b| Some(((i64::from(a) * cell(b) as i64) >> 32) as i32)),
    ("mulhu", |a, b| Some(((cell(a) * cell(b)) >> 32) as i32)),
    ("div", |a, b| Some(if b == 0 { -1 } else { a.wrapping_div(b) })),
    ("rem", |a, b| Some(if b == 0 { a } else { a.wrapping_rem(b) })),
    ("divu", |a, b| Some(cell(a).checked_div(cell(b)).map_or(-1, |q| q as i32))),
    ("remu", |a, b| Some(cell(a).checked_rem(cell(b)).map_or(a, |r| r as i32))),
];
const UNARY: [(&str, Unary); 2] = [("neg", i32::wrapping_neg), ("abs", i32::wrapping_abs)];

fn cell(value: i32) -> u64 {
    u64::from(value as u32)
}

/// Edges, every shift distance, and random values of every length.
fn samples() -> Vec<i32> {
    let mut rng = ChaCha8Rng::seed_from_u64(32);
    let random = (0..32).map(|shift| rng.random::<i32>() >> shift);
    EDGES.into_iter().chain(3..31).chain(random).collect()
}

fn procedure(name: &str) -> Case {
    Case::new(&format!("exec.::std::math::i32::{name}"))
}

/// The one cell that replaces the operands, unless the run fails.
fn result(case: &Case, operands: &[u64]) -> Option<u64> {
    let case = case.clone().stack(&[operands, &BELOW].concat());
    let stack = case.machine().run(&mut (), &mut ()).ok()?.values();
    assert_eq!(stack[1..], BELOW);
    Some(stack[0])
}

#[test]
fn i32_procedures_agree_with_rust() {
    let samples = samples();
    for (name, model) in BINARY {
        let case = procedure(name);
        for (&a, &b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            assert_eq!(result(&case, &[cell(b), cell(a)]), model(a, b).map(cell), "{a} {name} {b}");
        }
    }
    for (name, model) in UNARY {
        let case = procedure(name);
        for &a in &samples {
            assert_eq!(result(&case, &[cell(a)]), Some(cell(model(a))), "{name} {a}");
        }
    }
}

#[test]
fn i32_procedures_refuse_a_wide_operand() {
    for wide in [1 << 32, (1 << 32) + 1, 1 << 63, MODULUS - 1] {
        for (name, _) in BINARY {
            for operands in [[wide, 0], [wide, 1], [0, wide], [1, wide], [wide, wide]] {
                assert_eq!(result(&procedure(name), &operands), None, "{name} {operands:?}");
            }
        }
        for (name, _) in UNARY {
            assert_eq!(result(&procedure(name), &[wide]), None, "{name} {wide}");
        }
    }
}

#[test]
fn i32_zero_and_overflow_cases_satisfy_the_constraints() {
    let pairs = [(i32::MIN, -1), (i32::MIN, 0), (-7, 31), (-1, -1)];
    let mut body = String::new();
    for (name, model) in BINARY {
        for (a, b) in pairs {
            let Some(expected) = model(a, b) else { continue };
            let [a, b, expected] = [a, b, expected].map(cell);
            body += &format!("push.{a}.{b} exec.::std::math::i32::{name} eq.{expected} assert ");
        }
    }
    Case::new(&body).run().assert_accepted();
}
