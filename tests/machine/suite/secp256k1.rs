//! `std::math::secp256k1` and the ECDSA module in its layout, against big integers and `k256`.

use std::sync::LazyLock;

use num_bigint::BigUint;
use septet_kit::Case;

use super::{
    library_reference::Sample,
    signatures::{
        self, Curve, IDENTITY_KEY, KEY_OFF_CURVE, R_OUT_OF_RANGE, S_OUT_OF_RANGE, WIDE_LIMB,
        WRONG_SIGNATURE, calling, hex, largest, outcome, random, with,
    },
};

// The error codes of `group`.
const OFF_CURVE: u32 = 1;
const WIDE_SCALAR: u32 = 2;

const ZERO: BigUint = BigUint::ZERO;

// The addresses of three points, which need not be in order.
const FIRST: [u64; 6] = [10, 30, 20, 50, 60, 40];
const SECOND: [u64; 6] = [11, 31, 21, 51, 61, 41];
const RESULT: [u64; 6] = [92, 82, 72, 62, 52, 42];

static CURVE: LazyLock<Curve> = LazyLock::new(Curve::secp256k1);

/// Projective coordinates in Montgomery form.
type Point = [BigUint; 3];

/// The stack that holds these numbers, each with its least significant limb on top.
fn cells(numbers: &[BigUint]) -> Vec<u64> {
    let limbs = signatures::cells(numbers);
    limbs.chunks(8).flat_map(|number| number.iter().rev().copied()).collect()
}

fn to_mont(a: &BigUint, m: &BigUint) -> BigUint {
    (a << 256) % m
}

fn from_mont(a: &BigUint, m: &BigUint) -> BigUint {
    a * (largest() + 1u8).modinv(m).unwrap() % m
}

fn projective([x, y]: [BigUint; 2], z: &BigUint) -> Point {
    [x * z, y * z, z.clone()].map(|coordinate| to_mont(&coordinate, &CURVE.p))
}

/// kG, with some Z.
fn multiple(k: &BigUint) -> Point {
    match k % &CURVE.n {
        k if k == ZERO => [ZERO, random(7), ZERO],
        k => projective(CURVE.multiple(&k), &random(7)),
    }
}

#[track_caller]
fn assert_is_multiple([x, y, z]: Point, k: &BigUint) {
    let ([x_k, y_k, z_k], p) = (multiple(k), &CURVE.p);
    assert!(y != ZERO && [&x, &y, &z].iter().all(|&coordinate| coordinate < p));
    assert_eq!([x * &y_k % p, z * &y_k % p], [x_k * &y % p, z_k * &y % p]);
}

/// Code that writes points at `FIRST` and `SECOND`.
fn storing(points: &[Point]) -> String {
    let limbs = cells(points.as_flattened());
    let words = limbs.chunks(4).zip(FIRST.iter().chain(&SECOND));
    let store = |(word, address): (&[u64], _)| {
        format!("push.{}.{}.{}.{} mem_storew.{address} dropw ", word[3], word[2], word[1], word[0])
    };
    words.map(store).collect()
}

fn group_operands(points: usize, scalar: &[u64], result: [u64; 6]) -> Vec<u64> {
    [[FIRST, SECOND][..points].as_flattened(), scalar, &result].concat()
}

fn group_at(result: [u64; 6], name: &str, points: &[Point], scalar: &[u64]) -> Result<Point, u32> {
    let loads = result.iter().rev().map(|address| format!("padw mem_loadw.{address} "));
    let (stores, loads) = (storing(points), loads.collect::<String>());
    let case = Case::new(&format!("{stores} exec.::std::math::secp256k1::group::{name} {loads}"));
    let stack = outcome(&case, &group_operands(points.len(), scalar, result))?;
    assert_eq!(stack[24..], result);
    let limbs =
        |at: usize| stack[at..at + 8].iter().map(|&limb| limb.try_into().unwrap()).collect();
    Ok([0, 8, 16].map(|at| BigUint::new(limbs(at))))
}

fn group(name: &str, points: &[Point], scalar: &[u64]) -> Result<Point, u32> {
    group_at(RESULT, name, points, scalar)
}

/// `[X, Y, Z, HASH, R, S]`
fn signed(seed: u64) -> [BigUint; 6] {
    let [x, y, scalars @ ..] = CURVE.signed(seed);
    let [x, y, z] = projective([x, y], &random(seed + 100));
    let [hash, r, s] = scalars.map(|scalar| to_mont(&scalar, &CURVE.n));
    [x, y, z, hash, r, s]
}

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    let (note, points, scalar) = match (module, name) {
        ("std::crypto::dsa::ecdsa::secp256k1", _) => {
            return Some(Sample::on("a valid signature", &cells(&signed(0))));
        }
        ("std::math::secp256k1::group", "double") => ("any point", 1, vec![]),
        ("std::math::secp256k1::group", "add") => ("any points", 2, vec![]),
        ("std::math::secp256k1::group", "mul") => ("a random scalar", 1, cells(&[random(0)])),
        ("std::math::secp256k1::group", "gen_mul") => ("a random scalar", 0, cells(&[random(0)])),
        _ => return None,
    };
    let stores = storing(&[multiple(&random(1)), multiple(&random(2))]);
    Some(Sample::on(note, &group_operands(points, &scalar, RESULT)).after(&stores))
}

/// What a procedure gives for its operands, under a modulus.
type Model = fn(&[BigUint], &BigUint) -> BigUint;

/// The scalar field has only the first three.
const FIELD_PROCEDURES: [(&str, usize, Model); 7] = [
    ("from_mont", 1, |a, m| from_mont(&a[0], m)),
    ("mul", 2, |a, m| from_mont(&(&a[0] * &a[1]), m)),
    ("inv", 1, |a, m| to_mont(&from_mont(&a[0], m).modinv(m).unwrap_or_default(), m)),
    ("to_mont", 1, |a, m| to_mont(&a[0], m)),
    ("add", 2, |a, m| (&a[0] + &a[1]) % m),
    ("sub", 2, |a, m| (m * 2u8 + &a[0] - &a[1]) % m),
    ("neg", 1, |a, m| (m * 2u8 - &a[0]) % m),
];

#[test]
fn the_secp256k1_fields_agree_with_big_integers() {
    for (field, m, count) in [("base_field", &CURVE.p, 7), ("scalar_field", &CURVE.n, 3)] {
        let edges = [ZERO, 1u8.into(), m - 1u8, m.clone(), m + 1u8, largest()];
        let numbers: Vec<BigUint> = edges.into_iter().chain((0..4).map(random)).collect();
        for &(name, arity, model) in &FIELD_PROCEDURES[..count] {
            let case = calling(&format!("math::secp256k1::{field}::{name}"));
            for a in &numbers {
                for b in numbers.iter().take(if arity == 1 { 1 } else { usize::MAX }) {
                    let operands = &[a.clone(), b.clone()][..arity];
                    let expected = Ok(cells(&[model(operands, m)]));
                    assert_eq!(outcome(&case, &cells(operands)), expected, "{name}{operands:x?}");
                }
            }
            for index in 0..8 * arity {
                let mut wide = vec![1; 16];
                wide[index] = 1 << 32;
                assert!(case.clone().stack(&wide).machine().run(&mut (), &mut ()).is_err());
            }
        }
    }
}

#[test]
fn the_secp256k1_formulas_hold_for_all_points() {
    let scalars = [ZERO, 1u8.into(), random(1), &CURVE.n - random(1), random(2)];
    for j in &scalars {
        assert_is_multiple(group("double", &[multiple(j)], &[]).unwrap(), &(j + j));
        for k in &scalars {
            assert_is_multiple(group("add", &[multiple(j), multiple(k)], &[]).unwrap(), &(j + k));
        }
    }
    let points = [multiple(&random(1)), multiple(&random(2))];
    for result in [FIRST, SECOND] {
        assert_eq!(group_at(result, "add", &points, &[]), group("add", &points, &[]));
    }
}

#[test]
fn secp256k1_multiples_agree_with_k256() {
    for k in [ZERO, 1u8.into(), CURVE.n.clone(), largest(), random(1)] {
        let (scalar, j) = (cells(std::slice::from_ref(&k)), random(2));
        assert_is_multiple(group("gen_mul", &[], &scalar).unwrap(), &k);
        assert_is_multiple(group("mul", &[multiple(&j)], &scalar).unwrap(), &(j * k));
    }
    assert_is_multiple(group("mul", &[multiple(&ZERO)], &[5; 8]).unwrap(), &ZERO);
}

/// The expected values are what the library of Miden VM 0.9.1 computes for these operands.
#[test]
fn projective_coordinates_are_those_of_miden_vm() {
    let scalar = [1, 2, 3, 4, 5, 6, 7, 0xffff_ffff];
    let first = group("gen_mul", &[], &scalar).unwrap();
    let second = group("double", std::slice::from_ref(&first), &[]).unwrap();
    let third = group("add", &[first, second], &[]).unwrap();
    let expected = [
        "647651bdca9a6e471078eb3fde3683f2ead4cc21edd9295e8bff72c26ce53188",
        "c3c8a1af3c8abfe08cd1bf9ec035ff74060d590d0abc0d094a825271556cccf8",
        "ac865971cf0185385f6021a569d9d85900d26925335ae4a83d2fe9c57ff1446a",
    ];
    assert_eq!(group("mul", &[third], &scalar), Ok(expected.map(hex)));
}

#[test]
fn the_secp256k1_group_refuses_bad_operands() {
    let good = multiple(&random(1));
    let nudged = (0..3).map(|index| with(&good, index, &good[index] + 1u8));
    let degenerate = [[ZERO; 3], [ZERO, CURVE.p.clone(), ZERO], with(&good, 2, ZERO)];
    for bad in nudged.chain(degenerate) {
        let points = [good.clone(), bad, good.clone()];
        assert_eq!(group("double", &points[1..2], &[]), Err(OFF_CURVE));
        assert_eq!(group("mul", &points[1..2], &[0; 8]), Err(OFF_CURVE));
        assert_eq!(group("add", &points[..2], &[]), Err(OFF_CURVE));
        assert_eq!(group("add", &points[1..], &[]), Err(OFF_CURVE));
    }
    for index in [0, 7] {
        let mut scalar = [0; 8];
        scalar[index] = 1 << 32;
        assert_eq!(group("gen_mul", &[], &scalar), Err(WIDE_SCALAR));
    }
}

#[test]
fn a_secp256k1_addition_satisfies_the_constraints() {
    let stores = storing(&[multiple(&random(1)), multiple(&random(2))]);
    let case = Case::new(&format!("{stores} exec.::std::math::secp256k1::group::add"));
    case.stack(&group_operands(2, &[], RESULT)).run().assert_accepted();
}

#[test]
fn a_signature_in_montgomery_form_gets_every_check() {
    let case = calling("crypto::dsa::ecdsa::secp256k1::verify");
    let verify = |numbers: &[BigUint; 6]| outcome(&case, &cells(numbers));
    for seed in 0..3 {
        assert_eq!(verify(&signed(seed)), Ok(vec![]));
    }

    let signed = signed(0);
    for (index, number) in signed.iter().enumerate() {
        let code = if index < 3 { KEY_OFF_CURVE } else { WRONG_SIGNATURE };
        assert_eq!(verify(&with(&signed, index, number + 1u8)), Err(code));
        let mut wide = cells(&signed);
        wide[9 * index] += 1 << 32;
        assert_eq!(outcome(&case, &wide), Err(WIDE_LIMB));
    }
    for (index, code) in [(4, R_OUT_OF_RANGE), (5, S_OUT_OF_RANGE)] {
        for number in [ZERO, CURVE.n.clone(), &CURVE.n + 1u8, largest()] {
            assert_eq!(verify(&with(&signed, index, number)), Err(code));
        }
    }
    assert_eq!(verify(&with(&with(&signed, 0, ZERO), 2, ZERO)), Err(IDENTITY_KEY));
    assert_eq!(verify(&with(&with(&signed, 4, ZERO), 5, ZERO)), Err(R_OUT_OF_RANGE));
}
