//! `std::math::fp2` against arkworks.

use ark_ff::{Field, Fp2, Fp2Config, PrimeField};

use super::*;

const UNARY: [&str; 3] = ["neg", "conjugate", "inv"];
const BINARY: [&str; 4] = ["add", "sub", "mul", "div"];

fn model<C: Fp2Config>(name: &str, a: Fp2<C>, b: Fp2<C>) -> Option<Fp2<C>> {
    match name {
        "neg" => Some(-a),
        "conjugate" => Some(Fp2::new(a.c0, -a.c1)),
        "inv" => a.inverse(),
        "add" => Some(a + b),
        "sub" => Some(a - b),
        "mul" => Some(a * b),
        _ => Some(a * b.inverse()?),
    }
}

/// Pointers for a result in slot `r`, `a` in slot 0, `b` in slot `b` and `m` in slot 4.
fn arguments(name: &str, r: usize, b: usize) -> Vec<u64> {
    if UNARY.contains(&name) { [r, 0, 4].map(at).into() } else { [r, 0, b, 4].map(at).into() }
}

fn agrees_with<C: Fp2Config>() {
    let (rng, m) = (&mut ChaCha8Rng::seed_from_u64(5), C::Fp::MODULUS.into());
    let coefficients = operands(rng, &m).map(C::Fp::from);
    let elements = Vec::from_iter(
        coefficients.iter().flat_map(|&c0| coefficients.map(|c1| Fp2::<C>::new(c0, c1))),
    );
    let numbers = |element: Fp2<C>| -> [BigUint; 2] { [element.c0.into(), element.c1.into()] };
    let memory = |a, b| slots(numbers(a).iter().chain(&numbers(b)).chain([&m; 3]));

    for name in UNARY.into_iter().chain(BINARY) {
        let procedure = Procedure::new(&format!("fp2::{name}"));
        for &a in &elements {
            for (index, &b) in elements.iter().step_by(3).enumerate() {
                let (r, (b_slot, operand)) = ([0, 2, 5][index % 3], [(2, b), (0, a)][index / 6]);
                let memory = memory(a, b);
                let expected =
                    model(name, a, operand).map(|c| Outcome::writing(&memory, r, &numbers(c)));
                assert_eq!(procedure.run(&arguments(name, r, b_slot), &memory), expected, "{name}");
            }
        }
    }
    let eq = Procedure::new("fp2::eq");
    for &a in &elements {
        for &b in &elements {
            let memory = memory(a, b);
            assert_eq!(
                eq.run(&[0, 2, 4].map(at), &memory),
                Some(Outcome::answering(&memory, a == b))
            );
        }
    }
}

#[test]
fn agrees_with_the_fields_of_bn254_and_bls12_381() {
    agrees_with::<ark_bn254::Fq2Config>();
    agrees_with::<ark_bls12_381::Fq2Config>();
}

#[test]
fn an_unreduced_coefficient_fails() {
    let good = slots(&[1u32, 2, 3, 4, 19].map(BigUint::from));
    for name in UNARY.into_iter().chain(BINARY).chain(["eq"]) {
        let procedure = Procedure::new(&format!("fp2::{name}"));
        let arguments = &arguments(name, 5, 2)[usize::from(name == "eq")..];
        assert!(procedure.run(arguments, &good).is_some(), "{name}");
        for slot in 0..if UNARY.contains(&name) { 2 } else { 4 } {
            let mut memory = good.clone();
            memory[slot][0] += 19;
            assert_eq!(procedure.run(arguments, &memory), None, "{name} {slot}");
        }
    }
}

#[test]
fn a_zero_divisor_has_no_inverse() {
    // Modulo 5, (1 + 2u)(1 - 2u) = 0.
    let memory = slots(&[1u32, 2, 5].map(BigUint::from));
    assert_eq!(Procedure::new("fp2::inv").run(&[0, 0, 2].map(at), &memory), None);
}

#[test]
fn a_division_satisfies_the_constraints() {
    let memory = slots(&[1u32, 2, 3, 4, 19].map(BigUint::from));
    Procedure::new("fp2::div").case(&arguments("div", 0, 2), &memory).run().assert_accepted();
}
