//! `std::math::curves` and `std::math::weierstrass` against RustCrypto and arkworks.

mod reference;
mod small;

use ark_ec::{AffineRepr, CurveGroup};
use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{MODULUS, Opcode};
use septet_processor::{CycleObserver, Machine, Observer, Step};

use self::reference::{Curve, Point, coordinates, curves};
use crate::{
    library_reference::Sample,
    modular::procedure::{Limbs, Outcome, Procedure, at, random, slots},
};

// The slots of the operands.
const CURVE: usize = 0;
const P: usize = 6;
const Q: usize = 8;
const J: usize = 10;
const K: usize = 11;
const R: usize = 12;

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    // The generator is at 12 and its double at 20. Their coordinates also serve as scalars.
    let prelude =
        "push.0 exec.::std::math::curves::secp256k1 push.0.12.20 exec.weierstrass::double";
    let operands: &[u64] = match (module.strip_prefix("std::math::")?, name) {
        ("weierstrass", "add") => &[100, 12, 20, 0],
        ("weierstrass", "double" | "neg") => &[100, 12, 0],
        ("weierstrass", "mul") => &[100, 12, 20, 0],
        ("weierstrass", "mul_add") => &[100, 12, 20, 20, 12, 0],
        ("weierstrass", "is_on_curve" | "is_in_subgroup") => &[12, 0],
        ("weierstrass", "decompress") => &[100, 12, 1, 0],
        _ => return None,
    };
    let note = if name.starts_with("mul") { "secp256k1, 256 bits" } else { "secp256k1" };
    Some(Sample::on(note, operands).after(prelude))
}

fn procedure(name: &str) -> Procedure {
    Procedure::new(&format!("weierstrass::{name}"))
}

/// What `std::math::curves` writes over other data.
fn descriptor(curve: &Curve) -> Vec<Limbs> {
    let write = Procedure::new(&format!("curves::{}", curve.name));
    let Outcome { results, mut memory } = write.run(&[at(CURVE)], &[[9; 12]; 7]).unwrap();
    assert_eq!((results, memory.pop()), (vec![], Some([9; 12])));
    memory
}

fn memory(descriptor: &[Limbs], points: [&Point; 2], scalars: [&BigUint; 2]) -> Vec<Limbs> {
    let operands = slots(points.into_iter().flatten().chain(scalars));
    [descriptor, &operands, &[[9; 12]; 2]].concat()
}

fn uniform(rng: &mut ChaCha8Rng) -> BigUint {
    BigUint::from_bytes_le(&rng.random::<[u8; 32]>())
}

#[test]
fn descriptors_hold_the_prime_the_order_and_the_generator() {
    for curve in &curves() {
        let (found, [x, y]) = (descriptor(curve), curve.point(&1u32.into()));
        assert_eq!([0, 3, 4, 5].map(|slot| found[slot])[..], slots([&curve.p, &curve.n, &x, &y]));
    }
}

#[test]
fn points_add_double_and_negate_wherever_the_result_goes() {
    let [add, double, neg] = ["add", "double", "neg"].map(procedure);
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for curve @ Curve { n, .. } in &curves() {
        let (descriptor, some) = (descriptor(curve), uniform(rng) % n);
        let logs = [BigUint::ZERO, 1u32.into(), n - 1u32, n - &some, some, uniform(rng) % n];
        for i in &logs {
            for j in &logs {
                let memory = memory(&descriptor, [&curve.point(i), &curve.point(j)], [i, j]);
                let [sum, twice, opposite] = [i + j, i + i, n - i].map(|log| curve.point(&log));
                for r in [P, Q, R] {
                    let gives = |point: &Point| Some(Outcome::writing(&memory, r, point));
                    assert_eq!(add.run(&[r, P, Q, CURVE].map(at), &memory), gives(&sum));
                    assert_eq!(add.run(&[r, P, P, CURVE].map(at), &memory), gives(&twice));
                    assert_eq!(double.run(&[r, P, CURVE].map(at), &memory), gives(&twice));
                    assert_eq!(neg.run(&[r, P, CURVE].map(at), &memory), gives(&opposite));
                }
            }
        }
    }
}

#[test]
fn any_scalar_multiplies() {
    let (rng, mul) = (&mut ChaCha8Rng::seed_from_u64(2), procedure("mul"));
    for curve @ Curve { n, name, .. } in &curves() {
        let (descriptor, one) = (descriptor(curve), BigUint::from(1u32));
        let mut scalars = vec![n - 1u32, n.clone(), n + 1u32, &one << 352, (&one << 384) - 1u32];
        scalars.extend([0, 1, 2, 32, 33, 256, 384].map(|bits| random(rng, bits)));
        for (index, k) in scalars.iter().enumerate() {
            let (log, r) =
                (if index == 0 { n.clone() } else { uniform(rng) }, [P, J, R][index % 3]);
            let memory = memory(&descriptor, [&curve.point(&log); 2], [k, k]);
            let expected = Outcome::writing(&memory, r, &curve.point(&(log * k)));
            assert_eq!(mul.run(&[r, P, K, CURVE].map(at), &memory), Some(expected), "{name} {k}");
        }
    }
}

#[test]
fn two_products_add_up_for_related_points_too() {
    let (rng, mul_add) = (&mut ChaCha8Rng::seed_from_u64(3), procedure("mul_add"));
    for curve @ Curve { n, name, .. } in &curves() {
        let (descriptor, p) = (descriptor(curve), uniform(rng) % n);
        for (index, q) in [uniform(rng), p.clone(), n - &p, &p * 2u32, n.clone()].iter().enumerate()
        {
            let [short, full, long] = [40, 256, 384].map(|bits| random(rng, bits));
            for (j, k) in [(&full, &full), (&short, &long), (&full, &BigUint::ZERO)] {
                let memory = memory(&descriptor, [&curve.point(&p), &curve.point(q)], [j, k]);
                let r = [P, Q, J, R][index % 4];
                let expected = Outcome::writing(&memory, r, &curve.point(&(j * &p + k * q)));
                let found = mul_add.run(&[r, P, J, Q, K, CURVE].map(at), &memory);
                assert_eq!(found, Some(expected), "{name} {index} {j} {k}");
            }
        }
    }
}

#[test]
fn points_decompress_in_place() {
    let (rng, decompress) = (&mut ChaCha8Rng::seed_from_u64(5), procedure("decompress"));
    for curve @ Curve { n, .. } in &curves() {
        let log = uniform(rng) % n;
        for point in [curve.point(&log), curve.point(&(n - &log))] {
            let swapped = [point[1].clone(), point[0].clone()];
            let memory = memory(&descriptor(curve), [&swapped; 2], [n, n]);
            let found =
                decompress.run(&[at(P), at(P + 1), point[1].bit(0).into(), at(CURVE)], &memory);
            assert_eq!(found, Some(Outcome::writing(&memory, P, &point).and(true)));
        }
    }
}

#[test]
fn bls12_381_has_points_outside_the_subgroup_and_x_with_no_point() {
    let [.., curve] = &curves();
    let [decompress, is_in_subgroup, mul] = ["decompress", "is_in_subgroup", "mul"].map(procedure);
    let (descriptor, n, mut outside) = (descriptor(curve), &curve.n, 0);
    for x in 0..6u32 {
        let given = memory(&descriptor, [&[x.into(), x.into()]; 2], [n, n]);
        let found = decompress.run(&[at(R), at(P), 0, at(CURVE)], &given).unwrap();
        let Some(point) = ark_bls12_381::G1Affine::get_point_from_x_unchecked(x.into(), true)
        else {
            assert_eq!(found, Outcome::answering(&given, false));
            continue;
        };
        assert_eq!(found.results, [1]);
        outside += 1;
        let memory = memory(
            &descriptor,
            [&coordinates(point), &coordinates(point.clear_cofactor())],
            [n, n],
        );
        for (slot, flag) in [(P, false), (Q, true)] {
            let found = is_in_subgroup.run(&[slot, CURVE].map(at), &memory);
            assert_eq!(found, Some(Outcome::answering(&memory, flag)));
        }
        let product = coordinates(point.mul_bigint(n.to_u64_digits()).into_affine());
        let found = mul.run(&[R, P, K, CURVE].map(at), &memory);
        assert_eq!(found, Some(Outcome::writing(&memory, R, &product)));
    }
    assert!((1..6).contains(&outside));
}

#[test]
fn only_zeros_are_the_identity() {
    let is_identity = procedure("is_identity");
    let answer = |memory: [Limbs; 2]| is_identity.run(&[at(0)], &memory).map(|left| left.results);
    assert_eq!(answer([[0; 12]; 2]), Some(vec![1]));
    for limb in 0..24 {
        let mut memory = [[0; 12]; 2];
        memory.as_flattened_mut()[limb] = 1;
        assert_eq!(answer(memory), Some(vec![0]));
        // The limbs add up to zero in the VM's field.
        memory.as_flattened_mut()[23 - limb] = MODULUS - 1;
        assert_eq!(answer(memory), None);
    }
}

#[test]
fn bad_points_and_scalars_fail() {
    let [curve, ..] = &curves();
    let (p, zero) = (&curve.p, BigUint::ZERO);
    let generator @ [x, y] = &curve.point(&1u32.into());
    // Scalars of zero, so that only the checks on entry can object.
    let good = memory(&descriptor(curve), [generator; 2], [&zero; 2]);
    let off_curve = [[x.clone(), y + 1u32], [x.clone(), zero.clone()], [zero.clone(), y.clone()]];
    let unreduced = [[x + p, y.clone()], [x.clone(), y + p], [p.clone(), zero.clone()]];
    let calls: [(&str, &[usize]); 7] = [
        ("add", &[R, P, Q, CURVE]),
        ("double", &[R, P, CURVE]),
        ("neg", &[R, P, CURVE]),
        ("mul", &[R, P, K, CURVE]),
        ("mul_add", &[R, P, J, Q, K, CURVE]),
        ("is_in_subgroup", &[P, CURVE]),
        ("is_on_curve", &[P, CURVE]),
    ];
    for (name, operands) in calls {
        let (procedure, arguments) =
            (procedure(name), Vec::from_iter(operands.iter().copied().map(at)));
        let runs = |memory: &[Limbs]| procedure.run(&arguments, memory).is_some();
        assert!(runs(&good), "{name}");
        for &slot in operands.iter().filter(|slot| [P, Q].contains(slot)) {
            let runs_on = |point: &Point| runs(&Outcome::writing(&good, slot, point).memory);
            assert!(
                off_curve.iter().all(|point| runs_on(point) == (name == "is_on_curve")),
                "{name}"
            );
            assert!(!unreduced.iter().any(runs_on), "{name}");
        }
        for &slot in operands.iter().filter(|slot| [P, Q, J, K].contains(slot)) {
            for limb in 0..12 {
                let mut memory = good.clone();
                memory[slot][limb] += 1 << 32;
                assert!(!runs(&memory), "{name} {slot} {limb}");
            }
        }
    }
    let memory = Outcome::writing(&good, P, &unreduced[0]).memory;
    assert_eq!(procedure("decompress").run(&[at(R), at(P), 0, at(CURVE)], &memory), None);
}

/// A signature must fit in 2^16 rows. Scalars of all ones need the most additions.
#[test]
fn two_products_on_secp256k1_keep_their_budget() {
    struct Calls(u64);
    impl CycleObserver for Calls {
        fn cycle(&mut self, _: &Machine<'_>, step: Step) {
            if let Step::Operation { operation, .. } = step {
                self.0 += u64::from(operation.opcode() == Opcode::Accel);
            }
        }
    }

    impl Observer for Calls {}
    let ([curve, ..], ones) = (&curves(), BigUint::new(vec![u32::MAX; 8]));
    let [p, q] = [1u32, 1000].map(|log| curve.point(&log.into()));
    let memory = memory(&descriptor(curve), [&p, &q], [&ones; 2]);
    let case = procedure("mul_add").case(&[R, P, J, Q, K, CURVE].map(at), &memory);
    let (mut machine, mut calls) = (case.machine(), Calls(0));
    machine.run(&mut (), &mut calls).unwrap();
    let (cycles, calls) = (machine.state().clock(), calls.0);
    assert!(cycles < 58_000 && calls <= 4_000, "{cycles} cycles, {calls} calls");
}

#[test]
fn runs_satisfy_the_constraints() {
    let [_, curve, ..] = &curves();
    let [p, q] = [1u32, 1000].map(|log| curve.point(&log.into()));
    let memory = memory(&descriptor(curve), [&p, &q], [&27u32.into(), &200u32.into()]);
    procedure("mul_add").case(&[R, P, J, Q, K, CURVE].map(at), &memory).run().assert_accepted();
    procedure("decompress").case(&[at(R), at(Q), 1, at(CURVE)], &memory).run().assert_accepted();
}
