//! Arithmetic in fields and on curves, on both cores, against plain integers.

use std::collections::BTreeSet;

use ark_ec::{AffineRepr, CurveGroup};
use num_bigint::{BigInt, BigUint};
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_air::Component::{self, *};
use septet_core::accelerator::AlgebraFunction::{self, *};
use septet_kit::{
    Case, Run,
    algebra::{Call, POINTERS, prime},
    corpus::{accel, storing},
    guest::{DATA, GuestCase, TEXT, algebra::config, assemble, elf},
    span,
};
use septet_processor::{Fault, GuestFault};

type Pair = [BigInt; 2];

/// A result and its verdict.
type Outcome = (Pair, bool);

fn pair(x: i64, y: i64) -> Pair {
    [x.into(), y.into()]
}

fn integer(words: &[u64]) -> BigInt {
    words.iter().rfold(BigInt::ZERO, |high, &word| (high << 32) + word)
}

fn words(numbers: &[BigInt], count: usize) -> Vec<u64> {
    let digits = |number: &BigInt| {
        Vec::from_iter(number.iter_u32_digits().map(u64::from).chain([0; 12]).take(count))
    };
    numbers.iter().flat_map(digits).collect()
}

fn residue(number: BigInt, m: &BigInt) -> BigInt {
    (number % m + m) % m
}

/// What a function gives on `[r, a, b]`, unless a divisor is neither zero nor invertible.
fn model(function: AlgebraFunction, [old, a, b]: &[Pair; 3], m: &BigInt) -> Option<Outcome> {
    let ([r0, r1], [x, y], [u, v]) = (old, a, b);
    let over = |top: BigInt, bottom: BigInt| Some(top * residue(bottom, m).modinv(m)?);
    let through = |slope: BigInt, other: &BigInt| {
        let new_x = &slope * &slope - x - other;
        [new_x.clone(), slope * (x - new_x) - y]
    };
    let result = match function {
        Div if *b == pair(0, 0) => return Some((a.clone(), true)),
        CurveAdd if x == u => return Some((a.clone(), true)),
        CurveDouble if *y == BigInt::ZERO => return Some((a.clone(), true)),
        Add => [x + u, y + v],
        Sub => [x - u, y - v],
        Mul => [x * u - y * v, x * v + y * u],
        MulAdd => [r0 + x * u - y * v, r1 + x * v + y * u],
        Div => [over(x * u + y * v, u * u + v * v)?, over(y * u - x * v, u * u + v * v)?],
        Reduce => a.clone(),
        CurveAdd => through(over(v - y, u - x)?, u),
        CurveDouble => through(over(x * x * 3 + u, y * 2)?, x),
    }
    .map(|number| residue(number, m));
    let is_zero = !AlgebraFunction::DIVIDING.contains(&function) && result == pair(0, 0);
    Some((result, is_zero))
}

/// What a run fails with, as text.
fn fault(case: &Case) -> Option<String> {
    case.machine().run(&mut (), &mut ()).err().map(|error| error.fault().to_string())
}

/// The result at `pointer` and the verdict of an accepted run.
fn outcome(call: Call, case: &Case, pointer: u64) -> Outcome {
    let run = case.run();
    run.assert_accepted();
    let (cells, size) = (&run.segments[0].final_cells, call.words as u64 / 4);
    let word = |address| cells.iter().find(|cell| cell.address == address).unwrap().word;
    let number = |at| integer(&Vec::from_iter((at..at + size).flat_map(word)));
    let second = if call.is_pair { number(pointer + size) } else { BigInt::ZERO };
    ([number(pointer), second], run.outputs()[0] == 1)
}

fn on_the_stack(call: Call, numbers: &[Pair; 3], m: &BigInt) -> Result<Outcome, String> {
    let [r, a, b] = numbers.each_ref().map(|pair| words(pair, call.words));
    let case = call.case([&r, &a, &b, &words(std::slice::from_ref(m), call.words)]);
    fault(&case).map_or_else(|| Ok(outcome(call, &case, POINTERS[0])), Err)
}

/// A guest with these words at `x1`. Its `x2` points 24 words further, and its `x3` 48.
fn guest(source: &str, data: &[u64], toml: &str) -> GuestCase {
    let code = format!("li x1 {DATA}; addi x2 x1 96; addi x3 x1 192; {source}; terminate");
    let data = Vec::from_iter(data.iter().map(|&word| word as u32).chain([0]));
    GuestCase::of(&elf(TEXT, &[(DATA, false, &data), (TEXT, true, &assemble(&code))]))
        .configured(toml)
}

/// The 24 words at `x3` and the register `x5` after an accepted run.
fn finish(case: &GuestCase) -> Result<(Vec<u64>, u32), GuestFault> {
    let mut machine = case.machine();
    machine.run_to_the_end(&mut |_| {}).map_err(|error| error.fault)?;
    case.run().assert_accepted();
    let word = |at: u32| machine.word(machine.registers[3] + 4 * at).unwrap_or(0).into();
    Ok(((0..24).map(word).collect(), machine.registers[5]))
}

/// A configuration with one modulus in each list.
fn only(m: &BigInt, a: &BigInt) -> String {
    let [m, a] = [m, a].map(BigInt::to_string);
    config(&[&m], &[&m], &[[&m, &a]])
}

fn mnemonic(call: Call) -> Option<String> {
    let stem = match call.function {
        MulAdd | Reduce => return None,
        CurveAdd => return Some("addpoints x3 x1 x2".into()),
        CurveDouble => return Some("doublepoint x3 x1".into()),
        other => format!("{other:?}").to_lowercase(),
    };
    Some(format!("{stem}{} x3 x1 x2", if call.is_pair { "fp2" } else { "mod" }))
}

fn in_a_guest(call: Call, [_, a, b]: &[Pair; 3], m: &BigInt) -> Result<Pair, GuestFault> {
    let mut data = words(a, call.words);
    data.resize(24, 0);
    data.extend(words(b, call.words));
    let (result, _) = finish(&guest(&mnemonic(call).unwrap(), &data, &only(m, &(&b[0] % m))))?;
    Ok([0, call.words].map(|at| integer(&result[at..at + call.words])))
}

fn calls(words: usize) -> impl Iterator<Item = Call> {
    let singles = AlgebraFunction::ALL.map(|function| Call::new(function, words));
    singles.into_iter().chain(singles.into_iter().filter(|call| !call.is_pair).map(Call::on_pairs))
}

/// Holds both cores to the model. A guest gets the numbers as they are, and so does a reduction.
fn assert_agrees(call: Call, mut numbers: [Pair; 3], m: &BigInt) {
    if !call.is_pair {
        numbers.iter_mut().for_each(|pair| pair[1] = BigInt::ZERO);
    }
    let mut reduced = numbers.clone().map(|pair| pair.map(|number| number % m));
    if call.function == Reduce {
        reduced[1] = numbers[1].clone();
    }
    let (expected, context) = (model(call.function, &reduced, m), (call, &numbers, m));
    let found = on_the_stack(call, &reduced, m);
    assert_eq!(found, expected.clone().ok_or(Fault::NotInvertible.to_string()), "{context:?}");

    let fits_a_guest = m.bits() > 1 && (m.bits() > 256) == (call.words == 12);
    if fits_a_guest && mnemonic(call).is_some() {
        let divides = AlgebraFunction::DIVIDING.contains(&call.function);
        let defined = expected.filter(|&(_, verdict)| !(divides && verdict));
        let expected = defined.map(|(result, _)| result).ok_or(GuestFault::NotInvertible);
        assert_eq!(in_a_guest(call, &numbers, m), expected, "{context:?}");
    }
}

#[test]
fn every_function_of_algebra_agrees_with_integers_on_both_cores() {
    let mut rng = ChaCha8Rng::seed_from_u64(14);
    for (count, call) in [8, 12].into_iter().flat_map(|n| calls(n).map(move |call| (n, call))) {
        let mut random =
            |count: usize| integer(&Vec::from_iter((0..count).map(|_| rng.next_u32().into())));
        for m in [integer(&prime(count)), random(count), random(count - 3), random(1)] {
            assert_agrees(call, [(); 3].map(|()| [random(count), random(count)]), &m);
        }
    }
}

#[test]
fn all_ones_and_the_smallest_moduli_overflow_no_quotient_or_carry() {
    for (count, call) in [8, 12].into_iter().flat_map(|n| calls(n).map(move |call| (n, call))) {
        let ones: BigInt = (BigInt::from(1) << (32 * count)) - 1;
        let least = if count == 8 { 2.into() } else { BigInt::from(1) << 256 };
        for m in [1.into(), least, ones.clone()] {
            // Under the greatest modulus, the greatest numbers that are reduced.
            let top: BigInt = if m == ones { &ones - 1 } else { ones.clone() };
            let both = [top.clone(), top.clone()];
            assert_agrees(call, [both.clone(), both, [&top - 1, top]], &m);
        }
    }
}

#[test]
fn zero_divisors_equal_x_and_zero_y_are_reported_or_fail() {
    let m = BigInt::from(103);
    for zero in [0, 103] {
        for (call, a, b) in [
            (Call::new(Div, 8), pair(zero, 0), pair(zero, 0)),
            (Call::new(Div, 8), pair(5, 0), pair(zero, 0)),
            (Call::new(Div, 8).on_pairs(), pair(0, zero), pair(zero, zero)),
            (Call::new(CurveAdd, 8), pair(4, 9), pair(4 + zero, 9)),
            (Call::new(CurveAdd, 8), pair(4 + zero, 9), pair(4, 94)),
            (Call::new(CurveDouble, 8), pair(0, zero), pair(0, 0)),
        ] {
            let numbers = [pair(0, 0), a, b];
            assert_eq!(in_a_guest(call, &numbers, &m), Err(GuestFault::NotInvertible));
            assert_agrees(call, numbers, &m);
        }
    }
    // Where -1 is a square, 2 + i has no inverse.
    let numbers = [pair(0, 0), pair(0, 0), pair(2, 1)];
    assert_eq!(model(Div, &numbers, &5.into()), None);
    assert_agrees(Call::new(Div, 8).on_pairs(), numbers, &5.into());
}

fn assert_step(call: Call, [a, b]: [Pair; 2], m: &BigInt, expected: Pair) {
    let numbers = [pair(0, 0), a, b];
    assert_eq!(in_a_guest(call, &numbers, m).as_ref(), Ok(&expected));
    assert_eq!(on_the_stack(call, &numbers, m), Ok((expected, false)));
}

#[test]
fn steps_on_a_curve_agree_with_arkworks() {
    use ark_bls12_381::{Fq, Fr, G1Affine};
    let number = |element: Fq| BigInt::from(BigUint::from(element));
    let point = |k: u64| {
        let point = (G1Affine::generator() * Fr::from(k)).into_affine();
        [point.x, point.y].map(number)
    };
    let m = number(-Fq::from(1)) + 1;
    assert_step(Call::new(CurveAdd, 12), [point(5), point(9)], &m, point(14));
    assert_step(Call::new(CurveDouble, 12), [point(5), pair(0, 0)], &m, point(10));
}

#[test]
fn doubling_uses_the_curves_coefficient() {
    use p256::{ProjectivePoint, elliptic_curve::sec1::ToEncodedPoint};
    let coordinates = |point: ProjectivePoint| -> Pair {
        let encoded = point.to_affine().to_encoded_point(false);
        [1, 33].map(|at| BigUint::from_bytes_be(&encoded.as_bytes()[at..at + 32]).into())
    };
    let point = ProjectivePoint::GENERATOR;
    let m = &coordinates(point)[1] + &coordinates(-point)[1];
    let operands = [coordinates(point), [&m - 3, BigInt::ZERO]];
    assert_step(Call::new(CurveDouble, 8), operands, &m, coordinates(point + point));
}

#[test]
fn the_stack_core_refuses_unreduced_operands_wide_limbs_and_a_zero_modulus() {
    let call = Call::new(MulAdd, 8).on_pairs();
    for at in 0..6 {
        let mut numbers = [(); 3].map(|()| pair(1, 1));
        numbers[at / 2][at % 2] = 7.into();
        assert_eq!(on_the_stack(call, &numbers, &7.into()), Err(Fault::NotReduced.to_string()));
    }
    for call in calls(8) {
        assert_eq!(fault(&call.case([&[]; 4])), Some(Fault::DivisionByZero.to_string()));
        let wide = fault(&call.case([&[], &[1 << 32], &[], &[7, 7]]));
        assert_eq!(wide, Some(Fault::NotU32 { value: 1 << 32, code: 0 }.to_string()));
    }
}

#[test]
fn iseqmod_compares_only_reduced_numbers() {
    for m in [103.into(), integer(&prime(12))] {
        let compare = |a: &BigInt, b: &BigInt| {
            let data = words(&[a.clone(), BigInt::ZERO, b.clone()], 12);
            finish(&guest("iseqmod x5 x1 x2", &data, &only(&m, &0.into()))).map(|found| found.1)
        };
        let (zero, last) = (BigInt::ZERO, &m - 1);
        assert_eq!([compare(&last, &last), compare(&zero, &last)], [Ok(1), Ok(0)]);
        for (a, b) in [(&m, &zero), (&zero, &m), (&m, &m)] {
            assert_eq!(compare(a, b), Err(GuestFault::NotReduced));
        }
    }
}

#[test]
fn the_configuration_fixes_the_width_of_a_setup() {
    // Nonzero words follow a short modulus, and nothing reads or writes them.
    let mut data = vec![9; 72];
    data[..8].copy_from_slice(&words(&[103.into()], 8));
    let short = guest("setupmod x3 x1; submod x3 x1 x1", &data, &config(&["103"], &[], &[]));
    assert_eq!(finish(&short).unwrap().0[7..9], [0, 9]);
    let toml = config(&[&integer(&data[..12]).to_string()], &[], &[]);
    assert_eq!(finish(&short.configured(&toml)).unwrap().0[11..13], [0, 9]);
    data[11] = 8;
    assert_eq!(finish(&guest("setupmod x3 x1", &data, &toml)), Err(GuestFault::Setup(0)));
}

#[test]
fn moduli_fields_and_curves_have_their_own_indices() {
    let mut moduli = ["7"; 16];
    moduli[15] = "19";
    let toml = config(&moduli, &["11", "7"], &[["13", "2"]]);
    let run = |source, data: &[u64]| finish(&guest(source, data, &toml)).map(|found| found.0[0]);
    // None needs a `setup` first.
    for (source, sum) in [("addmod x3 x1 x1", 6), ("addmod.15 x3 x1 x1", 1), ("addfp2 x3 x1 x1", 9)]
    {
        assert_eq!(run(source, &[10]), Ok(sum));
    }
    for (source, modulus) in [("setupmod", 7), ("setupfp2", 11), ("setupcurve", 13)] {
        for named in [7, 11, 13] {
            let case = guest(&format!("{source} x3 x1"), &[named, 0, 0, 0, 0, 0, 0, 0, 2], &toml);
            assert_eq!(finish(&case).err(), (named != modulus).then_some(GuestFault::Setup(0)));
        }
    }
    assert_eq!(run("setupcurve x3 x1", &[13]), Err(GuestFault::Setup(0)));
    assert_eq!(run("addfp2.2", &[]), Err(GuestFault::Unlisted { what: "Fp2 field", index: 2 }));
    assert_eq!(run("addpoints.1", &[]), Err(GuestFault::Unlisted { what: "curve", index: 1 }));
}

#[test]
fn the_numbers_of_a_call_may_overlap_but_for_an_addend_and_its_modulus() {
    let (data, m) = (Vec::from_iter(1..=32), integer(&prime(8)));
    let stores = [storing(0, &data), storing(8, &prime(8))].concat();
    let at = |word: usize| [0, 8].map(|next| integer(&data[4 * word + next..][..8]));
    let case = |call: Call, pointers: [u64; 4]| {
        span([&stores[..], &[accel(call.id())]].concat()).on(&pointers)
    };
    for [r, a, b] in [[0, 0, 0], [1, 0, 2], [0, 3, 1], [2, 1, 2]] {
        let call = Call::new(MulAdd, 8).on_pairs();
        let found = outcome(call, &case(call, [r, a, b, 8]), r);
        let numbers = [r, a, b].map(|word| at(word as usize));
        assert_eq!(Some(found), model(MulAdd, &numbers, &m));

        let [r, a, b] = [r, a, b].map(|word| u64::from(DATA) + 16 * word);
        let source = format!("li x3 {r}; li x1 {a}; li x2 {b}; mulfp2 x3 x1 x2");
        let found = finish(&guest(&source, &data, &only(&m, &0.into()))).unwrap().0;
        assert_eq!(found[..16], words(&model(Mul, &numbers, &m).unwrap().0, 8));
    }
    for r in 4..=10 {
        let [adding, plain] = [MulAdd, Mul].map(|function| Call::new(function, 8).on_pairs());
        let expected = (5..10).contains(&r).then_some(Fault::Overlap.to_string());
        assert_eq!(fault(&case(adding, [r, 0, 0, 8])), expected);
        let found = outcome(plain, &case(plain, [r, 0, 0, 8]), r);
        assert_eq!(Some(found), model(Mul, &[at(0), at(0), at(0)], &m));
    }
}

#[test]
fn a_number_is_aligned_and_ends_within_memory() {
    for (count, m) in [(8, 103.into()), (12, integer(&prime(12)))] {
        for operands in ["x4 x0 x0", "x0 x4 x0", "x0 x0 x4"] {
            let at = |address: u32| {
                let source = format!("li x4 {address}; addfp2 {operands}");
                finish(&guest(&source, &[], &only(&m, &0.into()))).err()
            };
            assert_eq!(at((1 << 29) - 8 * count), None);
            assert_eq!(at((1 << 29) - 8 * count + 4), Some(GuestFault::Address(1 << 29)));
            assert_eq!(at(!3), Some(GuestFault::Address(0xffff_fffc)));
            assert_eq!(at(2), Some(GuestFault::Misaligned { address: 2, size: 4 }));
        }
        for cell in 0..3 {
            let at = |pointer: u64| {
                let mut pointers = POINTERS;
                pointers[cell] = pointer;
                let id = Call::new(Add, count as usize).on_pairs().id();
                span([storing(30, &[7, 0, 0, 0]), vec![accel(id)]].concat()).on(&pointers)
            };
            let last = (1 << 32) - u64::from(count) / 2;
            at(last).run().assert_accepted();
            assert_eq!(fault(&at(last + 1)), Some(Fault::Address(1 << 32).to_string()));
        }
    }
}

#[test]
fn a_run_has_only_the_components_of_the_widths_that_it_uses() {
    let used = |run: Run| -> BTreeSet<Component> {
        let is_ours = |each: &Component| each.name().contains("algebra") || *each == RvSetting;
        run.traces.iter().map(|trace| trace.component).filter(is_ours).collect()
    };
    let call = |words| Call::new(Mul, words).case([&[], &[2], &[3], &[7]]).run();
    assert_eq!(used(call(8)), [Algebra256, Equation256, Number256].into());
    assert_eq!(used(call(12)), [Algebra384, Equation384, Number384].into());
    assert_eq!(used(Case::new("push.1 add").run()), [].into());

    // Both widths are listed each time.
    let toml = config(&["7", &integer(&prime(12)).to_string()], &[], &[]);
    let run = |source| guest(source, &[], &toml).run();
    assert_eq!(used(run("mulmod.0")), [Equation256, Number256, RvAlgebra256, RvSetting].into());
    assert_eq!(used(run("mulmod.1")), [Equation384, Number384, RvAlgebra384, RvSetting].into());
    assert_eq!(used(run("add")), [].into());
}
