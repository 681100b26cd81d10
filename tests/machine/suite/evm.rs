//! `std::math::evm` against big integers and the cases of its EIPs.

use num_bigint::{BigInt, BigUint};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{MODULUS, Opcode, accelerator::U256Function};
use septet_kit::{Case, Lie};
use septet_processor::Fault;

/// What a procedure gives, before it is reduced to a word.
type Model = fn(&[BigInt]) -> BigInt;

const PROCEDURES: &[(&str, usize, Model)] = &[
    ("add", 2, |w| &w[0] + &w[1]),
    ("sub", 2, |w| &w[0] - &w[1]),
    ("mul", 2, |w| &w[0] * &w[1]),
    ("div", 2, |w| w[0].checked_div(&w[1]).unwrap_or_default()),
    ("mod", 2, |w| remainder(&w[0], &w[1])),
    ("sdiv", 2, |w| signed(&w[0]).checked_div(&signed(&w[1])).unwrap_or_default()),
    ("smod", 2, |w| remainder(&signed(&w[0]), &signed(&w[1]))),
    ("addmod", 3, |w| remainder(&(&w[0] + &w[1]), &w[2])),
    ("mulmod", 3, |w| remainder(&(&w[0] * &w[1]), &w[2])),
    ("muldiv", 3, |w| (&w[0] * &w[1]).checked_div(&w[2]).unwrap_or((&w[0] * &w[1]) >> 256)),
    ("exp", 2, |w| w[0].modpow(&w[1], &power(256))),
    ("signextend", 2, |w| extended(&w[1], 8 * (at_most(&w[0], 31) + 1))),
    ("lt", 2, |w| (w[0] < w[1]).into()),
    ("gt", 2, |w| (w[0] > w[1]).into()),
    ("slt", 2, |w| (signed(&w[0]) < signed(&w[1])).into()),
    ("sgt", 2, |w| (signed(&w[0]) > signed(&w[1])).into()),
    ("eq", 2, |w| (w[0] == w[1]).into()),
    ("iszero", 1, |w| (w[0] == BigInt::ZERO).into()),
    ("and", 2, |w| &w[0] & &w[1]),
    ("or", 2, |w| &w[0] | &w[1]),
    ("xor", 2, |w| &w[0] ^ &w[1]),
    ("not", 1, |w| !&w[0]),
    ("byte", 2, |w| ((&w[1] << 8u32) >> (256 - 8 * at_most(&w[0], 32))) % 256),
    ("shl", 2, |w| &w[1] << at_most(&w[0], 256)),
    ("shr", 2, |w| &w[1] >> at_most(&w[0], 256)),
    ("sar", 2, |w| signed(&w[1]) >> at_most(&w[0], 256)),
];

fn power(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

fn at_most(word: &BigInt, limit: u32) -> u32 {
    u32::try_from(word).map_or(limit, |value| value.min(limit))
}

fn remainder(dividend: &BigInt, divisor: &BigInt) -> BigInt {
    if *divisor == BigInt::ZERO { BigInt::ZERO } else { dividend % divisor }
}

/// The lowest `bits` of a word, in two's complement.
fn extended(word: &BigInt, bits: u32) -> BigInt {
    (word + power(bits - 1)) % power(bits) - power(bits - 1)
}

fn signed(word: &BigInt) -> BigInt {
    extended(word, 256)
}

fn wrapped(value: &BigInt) -> BigInt {
    value & (power(256) - 1)
}

/// The stack that holds these words, the first on top.
pub fn cells(words: &[BigInt]) -> Vec<u64> {
    let limb = |word, index: u32| u64::try_from((wrapped(word) >> (32 * index)) % power(32));
    words.iter().flat_map(|word| (0..8).rev().map(move |i| limb(word, i).unwrap())).collect()
}

fn calling(name: &str) -> Case {
    Case::new(&format!("exec.::std::math::evm::{name}"))
}

#[track_caller]
fn assert_gives(name: &str, case: &Case, operands: &[BigInt], result: BigInt, check_rows: bool) {
    let below: Vec<u64> = (1..=16).map(|cell| MODULUS - cell).collect();
    let case = case.clone().stack(&[cells(operands), below.clone()].concat());
    let mut machine = case.machine();
    machine.run(&mut (), &mut ()).unwrap();
    assert_eq!(
        machine.outputs().values(),
        [cells(&[result]), below].concat(),
        "{name}{operands:x?}"
    );
    if check_rows {
        case.run().assert_accepted();
    }
}

fn edges() -> Vec<BigInt> {
    let small = [0, 1, 2, 30, 31, 32, 255, 256, -1, -2].map(BigInt::from);
    let large = [power(16), power(32), power(128) - 1, power(255) - 1, power(255)];
    small.iter().chain(&large).map(wrapped).collect()
}

fn random_word(rng: &mut ChaCha8Rng) -> BigInt {
    let kind = rng.random_range(0..5);
    let length = if kind % 2 == 0 { 8 } else { rng.random_range(1..8) };
    let limb = |_| match kind {
        0 | 1 => rng.random(),
        _ => [0, 1, 0xffff, 1 << 16, 1 << 31, u32::MAX][rng.random_range(0..6)],
    };
    let word = BigUint::new((0..length).map(limb).collect()).into();
    if kind == 4 { rng.random_range(0..300).into() } else { word }
}

#[test]
fn every_procedure_agrees_with_big_integers() {
    let (edges, mut rng) = (edges(), ChaCha8Rng::seed_from_u64(256));
    for &(name, arity, model) in PROCEDURES {
        let case = calling(name);
        let choices = edges.len();
        let edge = |index: usize, place| edges[index / choices.pow(place) % choices].clone();
        let mut samples: Vec<Vec<BigInt>> = (0..choices.pow(arity as u32))
            .map(|index| (0..arity as u32).map(|place| edge(index, place)).collect())
            .collect();
        samples.extend((0..100).map(|_| (0..arity).map(|_| random_word(&mut rng)).collect()));
        let stride = if name == "exp" { 120 } else { samples.len() / 100 + 1 };
        for (index, operands) in samples.iter().enumerate() {
            assert_gives(name, &case, operands, model(operands), index % stride == 0);
        }
    }
}

#[test]
fn muldiv_passes_the_cases_of_eip_5000() {
    let (max, ten) = (|| BigInt::from(-1), |exponent| BigInt::from(10).pow(exponent));
    for (operands, result) in [
        ([max(), max(), max()], max()),
        ([max(), max(), 0.into()], (-2).into()),
        ([ten(24), ten(17), ten(18)], ten(23)),
    ] {
        assert_gives("muldiv", &calling("muldiv"), &operands, result, true);
    }
}

#[test]
fn shifts_pass_the_cases_of_eip_145() {
    let check = |name: &str, value: BigInt, cases: &[(u32, BigInt)]| {
        for (shift, result) in cases.iter().cloned() {
            assert_gives(name, &calling(name), &[shift.into(), value.clone()], result, true);
        }
    };
    let (n, top) = (|value: i32| BigInt::from(value), || power(255));
    check("shl", n(1), &[(0, n(1)), (1, n(2)), (255, top()), (256, n(0)), (257, n(0))]);
    check("shl", n(-1), &[(0, n(-1)), (1, n(-2)), (255, top()), (256, n(0))]);
    check("shl", top() - 1, &[(1, n(-2))]);
    check("shr", top(), &[(1, power(254)), (255, n(1)), (256, n(0)), (257, n(0))]);
    check("shr", n(-1), &[(0, n(-1)), (1, top() - 1), (255, n(1)), (256, n(0))]);
    check("sar", top(), &[(1, -power(254)), (255, n(-1)), (256, n(-1)), (257, n(-1))]);
    check("sar", n(-1), &[(0, n(-1)), (1, n(-1)), (255, n(-1)), (256, n(-1))]);
    check("sar", power(254), &[(254, n(1))]);
    check("sar", top() - 1, &[(248, n(0x7f)), (254, n(1)), (255, n(0)), (256, n(0))]);
    for name in ["shr", "sar"] {
        check(name, n(1), &[(0, n(1)), (1, n(0))]);
    }
    for name in ["shl", "shr", "sar"] {
        check(name, n(0), &[(1, n(0))]);
    }
}

#[test]
fn procedures_keep_to_their_cycles() {
    for (name, budget) in [("mul", 30), ("div", 30), ("mod", 30), ("sar", 30), ("muldiv", 80)] {
        let cycles = calling(name).run().cycles().len() - 1;
        assert!(cycles <= budget, "{name} takes {cycles} cycles");
    }
}

#[test]
fn a_wide_limb_fails_every_procedure() {
    for &(name, arity, _) in PROCEDURES {
        let case = calling(name);
        for (cell, wide) in (0..8 * arity).flat_map(|cell| [(cell, 1 << 32), (cell, MODULUS - 1)]) {
            let mut stack = [0; 24];
            stack[cell] = wide;
            let error = case.clone().stack(&stack).machine().run(&mut (), &mut ()).unwrap_err();
            assert!(matches!(error.fault(), Fault::NotU32 { .. }), "{name}, cell {cell}: {error}");
        }
    }
}

#[test]
fn a_wide_limb_on_the_stack_cannot_be_proved() {
    for function in U256Function::ALL {
        for cell in if U256Function::TERNARY.contains(&function) { 8..16 } else { 0..16 } {
            let mut stack = [0; 16];
            stack[cell] = 1 << 32;
            let case = Case::new(&format!("accel.{}", function.id())).stack(&stack);
            let lie = Lie { pretends: vec![(cell, 0)], leaves: vec![] };
            let lie = if cell < 8 { Lie { leaves: vec![(cell, 1 << 32)], ..lie } } else { lie };
            let mut run = case.lie_at(case.cycle_of(Opcode::Accel), &lie).unwrap();
            let operand = ["first_operand_is_on_top", "last_operand_is_below"][cell / 8];
            run.follow().assert_refused_by(&[&format!("u256/{operand}")]);
        }
    }
}

#[test]
fn a_wide_limb_in_memory_cannot_be_proved() {
    let case = Case::new("mem_store.0 accel.7").stack(&[1 << 32]);
    let store = case.cycle_of(Opcode::MStore);
    let mut run =
        case.lie_at(store, &Lie { pretends: vec![(1, 0)], leaves: vec![(0, 1 << 32)] }).unwrap();
    run.edit_cycles(|cycles| cycles[store as usize].scratch[0] = 1 << 32);
    run.follow().set("u256.x[1]", 0, 1 << 16);
    assert!(run.follow().objections().contains_key("bus/Range16"));
}
