//! `std::math::pairing`, the verifiers that are built on it and the two examples, against arkworks.

use ark_bls12_381::Bls12_381;
use ark_bn254::Bn254;
use ark_ec::{
    AffineRepr, CurveConfig, CurveGroup, PrimeGroup,
    pairing::Pairing,
    short_weierstrass::{Affine, SWCurveConfig},
};
use ark_ff::{AdditiveGroup, Field, Fp12Config, PrimeField, UniformRand, Zero};
use ark_groth16::Groth16;
use ark_relations::{
    lc,
    r1cs::{self, ConstraintSynthesizer, ConstraintSystemRef},
};
use ark_std::rand::{Rng, SeedableRng, rngs::StdRng};
use num_bigint::BigUint;
use septet_core::MODULUS;
use septet_kit::Case;

use crate::library_reference::Sample;

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    // G1's generator is at 12 and G2's at 60. Their coordinates also serve as coefficients and
    // scalars, of which those at 13 and 16 are below the groups' order.
    let mut prelude = String::from("push.0 exec.::std::math::pairing::curves::bls12_381");
    let mut copy_generators = |g1: u32, g2: u32| {
        let copy = "exec.::std::math::pairing::group::copy";
        prelude += &format!(" push.0.12.{g1} {copy} push.48.60.{g2} {copy}");
    };
    let (note, operands): (_, &[u64]) = match (module.strip_prefix("std::")?, name) {
        ("math::pairing", "check") => {
            copy_generators(200, 206);
            ("BLS12-381, one pair", &[200, 1, 0])
        }
        ("crypto::groth16", "verify") => {
            for (g1, g2) in [(200, 206), (242, 218), (248, 230), (300, 306), (318, 306)] {
                copy_generators(g1, g2);
            }
            ("BLS12-381, one input", &[200, 300, 13, 1, 0])
        }
        ("crypto::kzg", "verify") => ("BLS12-381", &[12, 13, 16, 12, 60, 0]),
        ("math::pairing::curves", _) => return Some(Sample::on("", &[200])),
        ("math::pairing::field", "add" | "sub" | "mul" | "div") => ("BLS12-381", &[200, 60, 66, 0]),
        ("math::pairing::field", _) => ("BLS12-381", &[200, 60, 0]),
        ("math::pairing::fp12", _) => {
            copy_generators(200, 206);
            match name {
                "copy" | "mul" => ("BLS12-381", &[300, 200, 0]),
                "mul_by_line" => ("BLS12-381", &[200, 60, 66, 0]),
                _ => ("BLS12-381", &[200, 0]),
            }
        }
        ("math::pairing::twist", "double") => ("BLS12-381", &[60, 200, 0]),
        ("math::pairing::twist", _) => {
            prelude += " push.48.60.300 exec.::std::math::pairing::group::double";
            ("BLS12-381", &[300, 60, 200, 0])
        }
        ("math::pairing::group", "add") => ("BLS12-381's G1", &[200, 12, 12, 0]),
        ("math::pairing::group", "mul") => ("BLS12-381's G1, 256 bits", &[200, 12, 12, 0]),
        ("math::pairing::group", "msm") => ("BLS12-381's G1, one point", &[200, 12, 12, 1, 0]),
        ("math::pairing::group", _) if name.starts_with("is_") => ("BLS12-381's G1", &[12, 0]),
        ("math::pairing::group", _) => ("BLS12-381's G1", &[200, 12, 0]),
        _ => return None,
    };
    Some(Sample::on(note, operands).after(&prelude))
}

// ---- Values in memory ---------------------------------------------------------------------------

/// The elements of some words of memory.
type Cells = Vec<u64>;

fn limbs(number: &BigUint, count: usize) -> Cells {
    let mut limbs: Cells = number.iter_u32_digits().map(u64::from).collect();
    assert!(limbs.len() <= count);
    limbs.resize(count, 0);
    limbs
}

fn modulus<F: Field>() -> BigUint {
    F::BasePrimeField::MODULUS.into()
}

fn limb_count<F: Field>() -> usize {
    4 * modulus::<F>().bits().div_ceil(128) as usize
}

fn element<F: Field>(element: F) -> Cells {
    let numbers = element.to_base_prime_field_elements();
    numbers.flat_map(|number| limbs(&number.into(), limb_count::<F>())).collect()
}

fn point<A: AffineRepr>(point: A) -> Cells {
    let (x, y) = point.xy().unwrap_or_default();
    [element(x), element(y)].concat()
}

/// The same cells with the modulus added to their first number.
fn unreduced<F: Field>(cells: &[u64]) -> Cells {
    let (first, rest) = cells.split_at(limb_count::<F>());
    let number = BigUint::new(first.iter().map(|&limb| limb as u32).collect());
    [&limbs(&(number + modulus::<F>()), first.len()), rest].concat()
}

fn pairs<E: Pairing>(pairs: &[(E::G1Affine, E::G2Affine)]) -> Cells {
    pairs.iter().flat_map(|&(p, q)| [point(p), point(q)].concat()).collect()
}

/// A point of the curve, which is almost never in the subgroup if there is a cofactor.
fn any_point<P: SWCurveConfig>(rng: &mut StdRng) -> Affine<P> {
    loop {
        if let Some(point) = Affine::get_point_from_x_unchecked(UniformRand::rand(rng), rng.r#gen())
        {
            return point;
        }
    }
}

fn off_the_curve<P: SWCurveConfig>() -> [Affine<P>; 3] {
    let (Affine { x, y, .. }, zero) = (P::GENERATOR, P::BaseField::ZERO);
    // The first has the groups' order on an isomorphic curve, so only the equation gives it away.
    let two = P::BaseField::ONE.double();
    [(x * two.pow([2]), y * two.pow([3])), (x, zero), (zero, y)]
        .map(|(x, y)| Affine::new_unchecked(x, y))
}

// ---- Running a procedure ------------------------------------------------------------------------

trait Curve: Pairing<G1Affine = Affine<Self::First>, G2Affine = Affine<Self::Second>> {
    type First: SWCurveConfig<ScalarField = Self::ScalarField>;
    type Second: SWCurveConfig<ScalarField = Self::ScalarField>;
    const NAME: &str;
    const EXAMPLE: &str;
}

impl Curve for Bn254 {
    type First = ark_bn254::g1::Config;
    type Second = ark_bn254::g2::Config;
    const NAME: &str = "bn254";
    const EXAMPLE: &str = include_str!("../../../examples/bn254_pairing.masm");
}

impl Curve for Bls12_381 {
    type First = ark_bls12_381::g1::Config;
    type Second = ark_bls12_381::g2::Config;
    const NAME: &str = "bls12_381";
    const EXAMPLE: &str = include_str!("../../../examples/bls12_381_pairing.masm");
}

/// The addresses of the descriptors.
const G1: u64 = 1000;
const G2: u64 = G1 + 48;

/// The addresses of the operands.
const SLOT_WORDS: usize = 200;
const SLOTS: [u64; 5] = [0, 200, 400, 600, 800];
const RUBBISH: u64 = MODULUS - 1;

/// A procedure under `std`, which finds a curve's descriptor, and rubbish in its locals.
struct Procedure(Case);

impl Procedure {
    fn new(curve: &str, path: &str) -> Self {
        Self::running(curve, &format!("exec.::std::{path}"))
    }

    fn running(curve: &str, code: &str) -> Self {
        Self(Case::new(&format!(
            "proc.fill
                push.{RUBBISH} dup dup dup repeat.800 dup.4 mem_storew movup.4 add.1 movdn.4 end
                dropw drop
            end
            proc.soil.800 locaddr.0 exec.fill end
            begin
                push.0 padw repeat.{G1} adv_loadw dup.4 mem_storew movup.4 add.1 movdn.4 end
                dropw dup exec.fill exec.::std::math::pairing::curves::{curve} exec.soil {code}
            end"
        )))
    }

    /// What it leaves on the stack and in the first operand's place. It may change no other memory.
    fn run(&self, arguments: &[u64], operands: &[&[u64]]) -> Option<(Cells, Cells)> {
        let mut memory = vec![RUBBISH; 4 * SLOT_WORDS * SLOTS.len()];
        for (slot, operand) in memory.chunks_mut(4 * SLOT_WORDS).zip(operands) {
            slot[..operand.len()].copy_from_slice(operand);
        }
        let below: Cells = (1..=16).map(|cell| MODULUS - cell).collect();
        let case = self.0.clone().stack(&[arguments, &below].concat()).advice_stack(&memory);
        let mut machine = case.machine();
        machine.run(&mut (), &mut ()).ok()?;

        let state = machine.state();
        let results = state.stack().strip_suffix(&below[..]).expect("the rest is kept").to_vec();
        let found: Cells = (0..G1 as u32).flat_map(|at| state.memory().word(at)).collect();
        let (first, rest) = found.split_at(operands[0].len());
        assert!(rest == &memory[first.len()..], "other memory is kept");
        Some((results, first.to_vec()))
    }

    fn writes(&self, arguments: &[u64], operands: &[&[u64]]) -> Option<Cells> {
        let (results, written) = self.run(arguments, operands)?;
        assert!(results.is_empty());
        Some(written)
    }

    fn answers(&self, arguments: &[u64], operands: &[&[u64]]) -> Option<bool> {
        let (results, first) = self.run(arguments, operands)?;
        assert!(matches!(results[..], [0 | 1]) && first == operands[0]);
        Some(results == [1])
    }
}

fn rng() -> StdRng {
    StdRng::seed_from_u64(14)
}

macro_rules! on_every_group {
    ($test:ident) => {
        $test::<ark_bn254::g1::Config>(Bn254::NAME, G1);
        $test::<ark_bn254::g2::Config>(Bn254::NAME, G2);
        $test::<ark_bls12_381::g1::Config>(Bls12_381::NAME, G1);
        $test::<ark_bls12_381::g2::Config>(Bls12_381::NAME, G2);
    };
}

fn group_procedure(curve: &str, name: &str) -> Procedure {
    Procedure::new(curve, &format!("math::pairing::group::{name}"))
}

// ---- The groups ---------------------------------------------------------------------------------

#[test]
fn descriptors_hold_the_generator_the_order_and_the_coefficient() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let order = limbs(&modulus::<P::ScalarField>(), 12);
        let constants = [
            ("generator", point(P::GENERATOR)),
            ("order", order),
            ("coefficient", element(P::COEFF_B)),
        ];
        for (name, expected) in constants {
            let code = format!(
                "exec.::std::math::pairing::curves::{name} push.0 swap push.{}
                exec.::std::mem::memcopy",
                expected.len() / 4
            );
            let found =
                Procedure::running(curve, &code).writes(&[group], &[&vec![0; expected.len()]]);
            assert_eq!(found, Some(expected), "{curve} {name}");
        }
    }
    on_every_group!(test);
}

#[test]
fn points_add_double_and_negate_wherever_the_result_goes() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let [add, double, neg] = ["add", "double", "neg"].map(|name| group_procedure(curve, name));
        let ([r, a, b, ..], rng) = (SLOTS, &mut rng());
        let some = Affine::<P>::rand(rng);
        let points = [Affine::identity(), some, -some, any_point(rng)];
        for p in points {
            for q in points {
                let (sum, [p, q]) = (Some(point((p + q).into_affine())), [p, q].map(point));
                assert_eq!(add.writes(&[r, a, b, group], &[&vec![RUBBISH; p.len()], &p, &q]), sum);
                assert_eq!(add.writes(&[r, r, a, group], &[&p, &q]), sum);
                assert_eq!(add.writes(&[r, a, r, group], &[&q, &p]), sum);
            }
            let [twice, opposite, p] = [(p + p).into_affine(), -p, p].map(point);
            assert_eq!(add.writes(&[r, r, r, group], &[&p]), Some(twice.clone()));
            for (procedure, expected) in [(&double, Some(twice)), (&neg, Some(opposite))] {
                assert_eq!(procedure.writes(&[r, r, group], &[&p]), expected);
                assert_eq!(
                    procedure.writes(&[r, a, group], &[&vec![RUBBISH; p.len()], &p]),
                    expected
                );
            }
        }
    }
    on_every_group!(test);
}

#[test]
fn any_scalar_multiplies_any_point() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let (mul, [r, a, ..], rng) = (group_procedure(curve, "mul"), SLOTS, &mut rng());
        let (order, one) = (modulus::<P::ScalarField>(), BigUint::from(1u32));
        let random = BigUint::from_bytes_le(&rng.r#gen::<[u8; 32]>());
        let small = [0u64, 1, 1 << 32].map(BigUint::from);
        // With the order plus 2, the last step adds a point to itself.
        let large = [&order + 2u32, order, (one << 256) - 1u32, random];
        let some = Affine::<P>::rand(rng);
        let mut cases = Vec::from_iter(small.iter().chain(&large).map(|k| (some, k)));
        cases.extend([(Affine::identity(), &large[3]), (any_point(rng), &large[3])]);
        for (p, k) in cases {
            let expected = point(p.mul_bigint(k.to_u64_digits()).into_affine());
            assert_eq!(mul.writes(&[r, r, a, group], &[&point(p), &limbs(k, 8)]), Some(expected));
        }
        let wide = [1 << 32, 0, 0, 0, 0, 0, 0, 0];
        assert_eq!(mul.writes(&[r, r, a, group], &[&point(some), &wide]), None);
    }
    on_every_group!(test);
}

#[test]
fn products_of_many_points_add_up() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let (msm, [r, a, b, ..], rng) = (group_procedure(curve, "msm"), SLOTS, &mut rng());
        let [(p, j), (q, k)] = [(); 2].map(|_| (Affine::<P>::rand(rng), P::ScalarField::rand(rng)));
        let terms =
            [(p, j), (-p, j), (q, k), (Affine::identity(), j), (q, k), (p, Zero::zero()), (p, k)];
        let points: Cells = terms.iter().flat_map(|term| point(term.0)).collect();
        let scalars: Cells = terms.iter().flat_map(|term| element(term.1)).collect();
        for n in [0, 1, 2, terms.len()] {
            let sum = terms[..n].iter().map(|&(p, k)| p * k).fold(p - p, |sum, term| sum + term);
            let found = msm.writes(&[r, a, b, n as u64, group], &[&point(q), &points, &scalars]);
            assert_eq!(found, Some(point(sum.into_affine())), "{curve} {n}");
        }
    }
    on_every_group!(test);
}

#[test]
fn points_off_the_curve_and_unreduced_ones_fail() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let ([r, bad, good, k, _], generator) = (SLOTS, point(P::GENERATOR));
        let identity = point(Affine::<P>::identity());
        let off = off_the_curve::<P>().map(point);
        let too_large = [&generator, &identity].map(|cells| unreduced::<P::BaseField>(cells));
        let calls: [(_, &[u64]); 7] = [
            ("add", &[r, bad, good, group]),
            ("add", &[r, good, bad, group]),
            ("double", &[r, bad, group]),
            ("neg", &[r, bad, group]),
            ("endomorphism", &[r, bad, group]),
            ("mul", &[r, bad, k, group]),
            ("msm", &[r, bad, k, 1, group]),
        ];
        for (name, arguments) in calls {
            let procedure = group_procedure(curve, name);
            let run = |p: &Cells| procedure.writes(arguments, &[&identity, p, &generator, &[0; 8]]);
            assert!(run(&generator).is_some());
            assert!(off.iter().chain(&too_large).all(|p| run(p).is_none()), "{curve} {name}");
        }
        for name in ["is_on_curve", "is_in_subgroup", "is_identity"] {
            let procedure = group_procedure(curve, name);
            let answer = |p: &Cells| procedure.answers(&[r, group], &[p]);
            assert_eq!(answer(&identity), Some(true));
            assert_eq!(answer(&generator), Some(name != "is_identity"));
            assert_eq!(off.each_ref().map(answer), [Some(false); 3]);
            assert_eq!(too_large.each_ref().map(answer), [None; 2]);
        }
    }
    on_every_group!(test);
}

#[test]
fn the_subgroup_is_the_points_of_prime_order() {
    fn test<P: SWCurveConfig>(curve: &str, group: u64) {
        let [is_in, msm] = ["is_in_subgroup", "msm"].map(|name| group_procedure(curve, name));
        let ([r, k, ..], rng, order) = (SLOTS, &mut rng(), P::ScalarField::MODULUS);
        // Bit by bit, as arkworks's faster ways assume the subgroup.
        let times = |p: Affine<P>, k: &BigUint| {
            let bits = (0..k.bits()).rev().map(|bit| k.bit(bit));
            p.into_group().mul_bits_be(bits).into_affine()
        };
        let cofactor =
            P::COFACTOR.iter().rev().fold(BigUint::ZERO, |sum, &limb| (sum << 64) + limb);
        let (inside, any) = (Affine::<P>::rand(rng), any_point::<P>(rng));
        let torsion = times(any, &order.into());
        let mut points = vec![inside, any, torsion, (inside + torsion).into_affine()];
        // Points of small order, whose multiples meet themselves and the identity.
        for prime in [3u32, 11, 13, 23, 10069] {
            let mut rest = cofactor.clone();
            while (&rest % prime).is_zero() {
                rest /= prime;
            }
            points.extend((rest != cofactor).then(|| times(torsion, &rest)));
        }
        for p in points {
            let expected = times(p, &order.into()).is_zero();
            assert_eq!(is_in.answers(&[r, group], &[&point(p)]), Some(expected), "{curve} {p}");
            assert_eq!(msm.writes(&[r, r, k, 1, group], &[&point(p), &[0; 8]]).is_some(), expected);
        }
        assert_eq!(torsion.is_zero(), P::cofactor_is_one());
    }
    on_every_group!(test);
}

#[test]
fn the_frobenius_constants_are_those_of_arkworks() {
    fn test<E: Curve>(gamma: <E::Second as CurveConfig>::BaseField) {
        let (r, rng) = (SLOTS[0], &mut rng());
        let frobenius = Procedure::new(E::NAME, "math::pairing::fp12::frobenius");
        let fp12 = |coefficients: [_; 6]| -> Cells {
            let spaced = |c| element(c).into_iter().chain([RUBBISH; 8]).take(24);
            coefficients.into_iter().flat_map(spaced).collect()
        };
        let powers = [0, 1, 2, 3, 4, 5].map(|i| gamma.pow([i]));
        let found = frobenius.run(&[r, G1], &[&fp12([Field::ONE; 6])]);
        assert_eq!(found, Some((vec![G1], fp12(powers))));

        // On G2, psi multiplies by p.
        let q = E::G2Affine::rand(rng);
        let p = E::ScalarField::from(modulus::<E::BaseField>());
        let found = group_procedure(E::NAME, "endomorphism").writes(&[r, r, G2], &[&point(q)]);
        assert_eq!(found, Some(point((q * p).into_affine())));
    }
    test::<Bn254>(ark_bn254::Fq12Config::FROBENIUS_COEFF_FP12_C1[1]);
    // Here w is the inverse of arkworks's.
    test::<Bls12_381>(ark_bls12_381::Fq12Config::FROBENIUS_COEFF_FP12_C1[1].inverse().unwrap());
}

// ---- The pairing check --------------------------------------------------------------------------

/// Random pairs, the product of whose pairings is 1.
fn cancelling<E: Pairing>(rng: &mut StdRng, n: usize) -> Vec<(E::G1Affine, E::G2Affine)> {
    let mut logs = Vec::from_iter((0..n).map(|_| [(); 2].map(|_| E::ScalarField::rand(rng))));
    logs[0][0] = -logs[1..].iter().map(|&[a, b]| a * b).sum::<E::ScalarField>() / logs[0][1];
    let pair = |[a, b]: [E::ScalarField; 2]| {
        ((E::G1::generator() * a).into(), (E::G2::generator() * b).into())
    };
    logs.into_iter().map(pair).collect()
}

#[test]
fn the_pairing_check_agrees_with_arkworks() {
    fn test<E: Curve>() {
        let (check, rng) = (Procedure::new(E::NAME, "math::pairing::check"), &mut rng());
        let (p, q) = (E::G1Affine::rand(rng), E::G2Affine::rand(rng));
        let identities = [(p, Affine::identity()), (Affine::identity(), q), Default::default()];
        // Eight pairs fill a batch.
        let [two, eight, nine] = [2, 8, 9].map(|n| cancelling::<E>(rng, n));
        let cases = [
            (vec![], true),
            (identities.to_vec(), true),
            (vec![(p, q)], false),
            (vec![(p, q), (p, q)], false),
            (vec![(p, q), (p, -q)], true),
            ([&two[..1], &identities, &two[1..]].concat(), true),
            ([&two[..1], &identities].concat(), false),
            ([&eight[..], &identities[..1]].concat(), true),
            ([&eight[..], &[(p, q)]].concat(), false),
            (nine, true),
        ];
        for (list, expected) in cases {
            let product = E::multi_pairing(list.iter().map(|p| p.0), list.iter().map(|p| p.1));
            assert_eq!(product.is_zero(), expected);
            let found = check.answers(&[SLOTS[0], list.len() as u64, G1], &[&pairs::<E>(&list)]);
            assert_eq!(found, Some(expected), "{} {}", E::NAME, list.len());
        }
    }
    test::<Bn254>();
    test::<Bls12_381>();
}

/// Pairs with a point off its curve or outside its subgroup, also beside the identity.
fn bad_pairs<E: Curve>() -> Vec<(E::G1Affine, E::G2Affine)> {
    let (mut first, mut second) = (off_the_curve().to_vec(), off_the_curve().to_vec());
    first.extend((!<E::First as CurveConfig>::cofactor_is_one()).then(|| any_point(&mut rng())));
    second.push(any_point(&mut rng()));
    let first = first.into_iter().flat_map(|p| [(p, Affine::generator()), (p, Affine::identity())]);
    let second =
        second.into_iter().flat_map(|q| [(Affine::generator(), q), (Affine::identity(), q)]);
    first.chain(second).collect()
}

#[test]
fn the_pairing_check_fails_on_a_bad_point() {
    fn test<E: Curve>() {
        let check = Procedure::new(E::NAME, "math::pairing::check");
        for pair in bad_pairs::<E>() {
            let list = pairs::<E>(&[Default::default(), pair]);
            assert_eq!(check.answers(&[SLOTS[0], 2, G1], &[&list]), None, "{pair:?}");
        }
    }
    test::<Bn254>();
    test::<Bls12_381>();
}

// ---- Groth16 and KZG ----------------------------------------------------------------------------

/// Knowledge of a secret whose square and cube are the public inputs.
#[derive(Clone, Copy)]
struct Powers<F>(F);

impl<F: Field> ConstraintSynthesizer<F> for Powers<F> {
    fn generate_constraints(self, system: ConstraintSystemRef<F>) -> r1cs::Result<()> {
        let secret = system.new_witness_variable(|| Ok(self.0))?;
        let square = system.new_input_variable(|| Ok(self.0.pow([2])))?;
        let cube = system.new_input_variable(|| Ok(self.0.pow([3])))?;
        system.enforce_constraint(lc!() + secret, lc!() + secret, lc!() + square)?;
        system.enforce_constraint(lc!() + square, lc!() + secret, lc!() + cube)
    }
}

#[test]
fn a_groth16_proof_holds_for_its_inputs_only() {
    fn test<E: Curve>() {
        let (verify, rng) = (Procedure::new(E::NAME, "crypto::groth16::verify"), &mut rng());
        let circuit @ Powers(secret) = Powers(E::ScalarField::rand(rng));
        let keys = Groth16::<E>::generate_random_parameters_with_reduction(circuit, rng).unwrap();
        let proof = Groth16::<E>::create_random_proof_with_reduction(circuit, &keys, rng).unwrap();
        let vk = keys.vk;
        let mut key = point(vk.alpha_g1);
        key.extend([vk.beta_g2, vk.gamma_g2, vk.delta_g2].into_iter().flat_map(point));
        key.extend(vk.gamma_abc_g1.into_iter().flat_map(point));

        let answer = |b: E::G2Affine, inputs: [&[u64]; 2]| {
            let proof = [point(proof.a), point(b), point(proof.c)].concat();
            let arguments = [SLOTS[0], SLOTS[1], SLOTS[2], 2, G1];
            verify.answers(&arguments, &[&key, &proof, &inputs.concat()])
        };
        let [square, cube, fourth] = &[2, 3, 4].map(|power| element(secret.pow([power])));
        assert_eq!(answer(proof.b, [square, cube]), Some(true));
        assert_eq!(answer(proof.b, [square, fourth]), Some(false));
        assert_eq!(answer(-proof.b, [square, cube]), Some(false));
        assert_eq!(answer(proof.b, [square, &unreduced::<E::ScalarField>(cube)]), None);
        assert_eq!(answer(any_point(rng), [square, cube]), None);
    }
    test::<Bn254>();
    test::<Bls12_381>();
}

#[test]
fn a_kzg_commitment_opens_to_its_value_only() {
    fn test<E: Curve>() {
        let (verify, rng) = (Procedure::new(E::NAME, "crypto::kzg::verify"), &mut rng());
        let [tau, z, coefficients @ ..] = [(); 6].map(|_| E::ScalarField::rand(rng));
        let value = |x| coefficients.iter().fold(E::ScalarField::ZERO, |sum, c| sum * x + c);
        let commit = |value: E::ScalarField| point((E::G1::generator() * value).into_affine());
        let setup = point((E::G2::generator() * tau).into_affine());
        let answer = |commitment: &[u64], z: &[u64], y: &[u64], proof: &[u64]| {
            verify.answers(&[&SLOTS[..], &[G1]].concat(), &[commitment, z, y, proof, &setup])
        };

        let (commitment, proof) = (commit(value(tau)), commit((value(tau) - value(z)) / (tau - z)));
        let (constant, identity) = (commit(value(z)), commit(E::ScalarField::ZERO));
        let [z, y, other] = &[z, value(z), z.double()].map(element);
        assert_eq!(answer(&commitment, z, y, &proof), Some(true));
        assert_eq!(answer(&commitment, z, other, &proof), Some(false));
        assert_eq!(answer(&commitment, other, y, &proof), Some(false));
        assert_eq!(answer(&constant, z, y, &identity), Some(true));
        assert_eq!(answer(&commitment, &unreduced::<E::ScalarField>(z), y, &proof), None);
        assert_eq!(answer(&commitment, z, &unreduced::<E::ScalarField>(y), &proof), None);
        for (bad, _) in bad_pairs::<E>().into_iter().filter(|pair| pair.1 == Affine::generator()) {
            assert_eq!(answer(&point(bad), z, y, &proof), None);
            assert_eq!(answer(&commitment, z, y, &point(bad)), None);
        }
    }
    test::<Bn254>();
    test::<Bls12_381>();
}

// ---- The examples -------------------------------------------------------------------------------

/// The precompile's input for the pairs that these cells of memory hold.
fn encoded<E: Curve>(cells: &[u64]) -> Cells {
    let count = limb_count::<E::BaseField>();
    let (order, padding) =
        if count == 8 { ([0, 1, 3, 2, 5, 4], 0) } else { ([0, 1, 2, 3, 4, 5], 4) };
    let numbers =
        cells.chunks(6 * count).flat_map(|pair| order.map(|i| &pair[i * count..][..count]));
    numbers
        .flat_map(|number| [0; 4][..padding].iter().chain(number.iter().rev()))
        .copied()
        .collect()
}

#[test]
fn the_examples_read_the_encodings_of_ethereum() {
    fn test<E: Curve>(of_no_pairs: Option<bool>) {
        let example = Case::new(E::EXAMPLE);
        let answer = |n: u64, input: &[u64]| {
            let case = example.clone().advice_stack(&[&[n], input].concat());
            let mut machine = case.machine();
            machine.run(&mut (), &mut ()).ok()?;
            let stack = machine.state().stack();
            assert!(stack[0] <= 1 && stack[1..] == [0; 15]);
            Some(stack[0] == 1)
        };
        let cells = pairs::<E>(&cancelling::<E>(&mut rng(), 2));
        let input = encoded::<E>(&cells);
        assert_eq!(answer(2, &input), Some(true));
        assert_eq!(answer(1, &input[..input.len() / 2]), Some(false));
        assert_eq!(answer(1, &vec![0; input.len() / 2]), Some(true));
        assert_eq!(answer(0, &[]), of_no_pairs);

        assert_eq!(answer(2, &input[..input.len() - 1]), None);
        assert_eq!(answer(MODULUS - 1, &input), None);
        for pair in bad_pairs::<E>() {
            assert_eq!(answer(1, &encoded::<E>(&pairs::<E>(&[pair]))), None);
        }
        for number in 0..6 {
            let (before, after) = cells.split_at(number * limb_count::<E::BaseField>());
            let cells = [before, &unreduced::<E::BaseField>(after)].concat();
            assert_eq!(answer(2, &encoded::<E>(&cells)), None);
        }
        // The first cell is padding on BLS12-381, and above the prime on BN254.
        for (cell, value) in [(0, u32::MAX.into()), (7, input[7] + (1 << 32))] {
            let mut input = input.clone();
            input[cell] = value;
            assert_eq!(answer(2, &input), None);
        }
    }
    test::<Bn254>(Some(true));
    test::<Bls12_381>(None);
}
