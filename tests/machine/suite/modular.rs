//! `std::math::modular` against big integers.

mod fp2;
pub mod procedure;
mod sqrt;

use num_bigint::BigUint;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::procedure::{Outcome, Procedure, at, limbs, random, slots};
use crate::library_reference::Sample;

/// The result for `a`, `b` and `m`, if there is one.
type Model = fn(&BigUint, &BigUint, &BigUint) -> Option<BigUint>;

/// Each procedure that writes a number, and how many operands it has.
const ARITHMETIC: &[(&str, usize, Model)] = &[
    ("add", 2, |a, b, m| Some((a + b) % m)),
    ("sub", 2, |a, b, m| Some((a + m - b) % m)),
    ("mul", 2, |a, b, m| Some(a * b % m)),
    ("div", 2, |a, b, m| Some(a * b.modinv(m)? % m)),
    ("neg", 1, |a, _, m| Some((m - a) % m)),
    ("inv", 1, |a, _, m| a.modinv(m)),
];

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    // The modulus is at 0, and the generator's coordinates are at 12 and 15.
    let on =
        |note, operands| Sample::on(note, operands).after("push.0 exec.::std::math::curves::bn254");
    Some(match (module.strip_prefix("std::math::")?, name) {
        ("modular" | "fp2", "add" | "sub" | "mul" | "div") => on("BN254", &[100, 12, 12, 0]),
        ("modular" | "fp2", "neg" | "inv" | "reduce" | "conjugate" | "eq") => {
            on("BN254", &[12, 12, 0])
        }
        ("modular", "is_zero") => on("BN254", &[12, 0]),
        ("modular", "sqrt") => on("a square", &[100, 12, 0]),
        _ => return None,
    })
}

fn procedure(name: &str) -> Procedure {
    Procedure::new(&format!("modular::{name}"))
}

fn power(exponent: u32) -> BigUint {
    BigUint::from(1u32) << exponent
}

fn moduli(rng: &mut ChaCha8Rng) -> Vec<BigUint> {
    let mut moduli = [1u32, 2, 3, 4, 15, 97].map(BigUint::from).to_vec();
    for bits in [31, 32, 33, 64, 127, 128, 129, 255, 256, 257, 352, 381, 383] {
        moduli.extend([power(bits) - 1u32, power(bits), power(bits) + random(rng, bits)]);
    }
    moduli.push(power(384) - 1u32);
    moduli
}

fn operands(rng: &mut ChaCha8Rng, m: &BigUint) -> [BigUint; 5] {
    [BigUint::ZERO, power(0), m - 1u32, random(rng, 384), random(rng, 384)].map(|n| n % m)
}

/// Pointers to the first `count` of `a` and `b`, and to `m`, in the slots 0, 1 and 2.
fn pointers(count: usize) -> Vec<u64> {
    (0..count).chain([2]).map(at).collect()
}

#[test]
fn arithmetic_agrees_with_big_integers_wherever_the_result_goes() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for &(name, count, model) in ARITHMETIC {
        let procedure = procedure(name);
        for m in &moduli(rng) {
            for a in &operands(rng, m) {
                for (index, b) in operands(rng, m).iter().enumerate() {
                    let (memory, r) = (slots([a, b, m, m]), index % 4);
                    let found = procedure.run(&[vec![at(r)], pointers(count)].concat(), &memory);
                    let expected = model(a, b, m).map(|n| Outcome::writing(&memory, r, &[n]));
                    assert_eq!(found, expected, "{name} {a} {b} {m}");
                }
                let memory = slots([a, m]);
                let found = procedure.run(&[vec![at(0); count + 1], vec![at(1)]].concat(), &memory);
                assert_eq!(found, model(a, a, m).map(|n| Outcome::writing(&memory, 0, &[n])));
            }
        }
    }
}

#[test]
fn reduce_takes_any_number() {
    let (rng, reduce) = (&mut ChaCha8Rng::seed_from_u64(2), procedure("reduce"));
    for m in &moduli(rng) {
        for a in [BigUint::ZERO, m - 1u32, m.clone(), random(rng, 384), power(384) - 1u32] {
            let memory = slots([&a, m]);
            let expected = Outcome::writing(&memory, 0, &[a % m]);
            assert_eq!(reduce.run(&[0, 0, 1].map(at), &memory), Some(expected));
        }
    }
}

#[test]
fn comparisons_see_every_limb() {
    let (rng, eq, is_zero) =
        (&mut ChaCha8Rng::seed_from_u64(3), procedure("eq"), procedure("is_zero"));
    for m in &moduli(rng) {
        let single_limbs = (0..12).map(|limb| power(32 * limb) % m);
        for a in single_limbs.chain(operands(rng, m)).chain([m >> 1]) {
            for b in [&BigUint::ZERO, &a] {
                let memory = slots([&a, b, m]);
                let answer = |flag| Some(Outcome::answering(&memory, flag));
                assert_eq!(eq.run(&pointers(2), &memory), answer(a == *b));
                assert_eq!(is_zero.run(&pointers(1), &memory), answer(a == BigUint::ZERO));
            }
        }
    }
}

#[test]
fn operands_out_of_range_fail() {
    let writers = ARITHMETIC.iter().map(|&(name, count, _)| (name, count));
    let writers =
        writers.chain([("sqrt", 1), ("reduce", 1)]).map(|(name, n)| (name, n, vec![at(3)]));
    for (name, count, result) in writers.chain([("eq", 2, vec![]), ("is_zero", 1, vec![])]) {
        let (procedure, arguments) = (procedure(name), [result, pointers(count)].concat());
        let good = slots(&[4u32, 5, 97].map(BigUint::from));
        let runs_with = |slot: usize, limb: usize, value| {
            let mut memory = good.clone();
            memory[slot][limb] = value;
            procedure.run(&arguments, &memory).is_some()
        };
        assert!(runs_with(0, 0, 9), "{name}");
        assert!(!runs_with(2, 0, 0), "{name} modulo 0");
        for slot in 0..count {
            for (limb, value) in [(0, 97), (0, 101), (11, 1)] {
                assert_eq!(runs_with(slot, limb, value), name == "reduce", "{name} {slot}");
            }
        }
        for slot in (0..count).chain([2]) {
            assert!((0..12).all(|limb| !runs_with(slot, limb, 1 << 32)), "{name} {slot}");
        }
    }
}

#[test]
fn numbers_move_between_memory_and_the_stack() {
    let [copy, store, load] = ["copy", "store_u256", "load_u256"].map(procedure);
    let (wide, narrow) = (BigUint::new((1..=12).collect()), BigUint::new((21..=28).collect()));
    let (memory, word) = (slots([&wide, &narrow]), Vec::from_iter((21..=28).rev()));

    assert_eq!(copy.run(&[at(1), at(0)], &memory), Some(Outcome::writing(&memory, 1, &[wide])));
    let stored = store.run(&[&[at(0)], &word[..]].concat(), &memory);
    assert_eq!(stored, Some(Outcome::writing(&memory, 0, &[narrow])));
    assert_eq!(load.run(&[at(1)], &memory), Some(Outcome { results: word, memory }));

    for limb in 0..12 {
        let mut number = limbs(&BigUint::ZERO);
        number[limb] = if limb < 8 { 1 << 32 } else { 1 };
        assert_eq!(load.run(&[at(0)], &[number]), None, "{limb}");
        if limb < 8 {
            assert_eq!(store.run(&[&[at(0)], &number[..8]].concat(), &[]), None, "{limb}");
        }
    }
}

#[test]
fn runs_satisfy_the_constraints() {
    // Modulo 97, 4 is a square and 5 is not.
    let memory = slots(&[4u32, 5, 97].map(BigUint::from));
    procedure("div").case(&[3, 0, 1, 2].map(at), &memory).run().assert_accepted();
    for a in [0, 1] {
        procedure("sqrt").case(&[3, a, 2].map(at), &memory).run().assert_accepted();
    }
}
