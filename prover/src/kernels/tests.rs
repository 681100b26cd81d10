//! Every kernel, on every instruction set of this machine, against the scalar libraries.

use miden_crypto::hash::{rpo::Rpo256, rpx::Rpx256};
use septet_core::{Felt, FieldElement, MODULUS, StarkField};
use winter_crypto::hashers::{Blake3_192, Blake3_256};
use winter_crypto::{Digest as _, ElementHasher};
use winter_math::fft;
use winter_utils::Serializable;

use super::hash::{Digest, Function, RowHasher};
use super::ntt::{Forward, Inverse};
use super::order::{permute, reverse};
use super::tape::{BLOCK, MAX_TERMS, Step, Tape};
use super::*;

/// Words at which carries and borrows change.
const EDGES: [u64; 8] =
    [0, 1, (1 << 32) - 1, 1 << 32, 1 << 63, MODULUS - (1 << 32), MODULUS - 2, MODULUS - 1];

/// Reproducible words, a quarter of them edge cases.
pub(crate) fn sample(seed: u64, len: usize) -> Vec<u64> {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let next = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        if state >> 62 == 0 { EDGES[state as usize % 8] } else { state % MODULUS }
    };
    (0..len).map(next).collect()
}

fn elements(words: &[u64]) -> Vec<Felt> {
    words.iter().map(|&word| element(word)).collect()
}

#[test]
fn an_unknown_instruction_set_is_refused_with_the_choices() {
    assert_eq!(Isa::named("portable"), Ok(Isa::PORTABLE));
    let message = Isa::named("mmx").unwrap_err().to_string();
    assert!(message.contains("`mmx`") && message.contains("portable"), "{message}");
}

/// Otherwise the tests below would pass on the portable code alone.
#[test]
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
fn neon_is_the_default_on_arm() {
    assert_eq!(Isa::named("neon"), Ok(Isa::default()));
    assert_ne!(Isa::default(), Isa::PORTABLE);
}

#[test]
fn permute_reverses_the_bits_of_each_index() {
    for len in (0..13).map(|log| 1 << log) {
        let mut words: Vec<u64> = (0..len as u64).collect();
        permute(&mut words);
        assert!((0..len).all(|i| words[i] == reverse(i, len) as u64), "{len}");
    }
}

#[test]
fn transforms_agree_with_winter_math() {
    for len in (2..=14).chain([17]).map(|log| 1 << log) {
        let coefficients = sample(len as u64, len);
        let (shift, twiddles) = (Felt::GENERATOR, fft::get_twiddles(len));
        let expected =
            fft::evaluate_poly_with_offset(&elements(&coefficients), &twiddles, shift, 1);
        let mut expected: Vec<u64> = expected.into_iter().map(word).collect();
        permute(&mut expected);
        for isa in Isa::available() {
            let (mut scratch, mut values) = (vec![0; len], vec![0; len]);
            let forward = Forward::new(isa, shift, &mut scratch);
            let positions = [0, len / 3, len - 1];
            forward.evaluate_at(&coefficients, &mut values, &positions);
            assert_eq!(positions.map(|p| values[p]), positions.map(|p| expected[p]), "{isa} {len}");
            forward.evaluate(&coefficients, &mut values);
            assert!(values == expected, "{isa} {len}");
            Inverse::new(isa, shift, Felt::ONE, &mut scratch).interpolate(&mut values);
            assert!(values == coefficients, "{isa} {len}");
        }
    }
}

/// Checks a step on slots that hold `inputs`.
fn check_step(inputs: &[Vec<u64>], step: Step, expected: impl Fn(&[Felt]) -> Felt) {
    let target = inputs.len() as u32;
    let mut steps: Vec<_> = (0..target).map(|i| (i, Step::Input(i as usize))).collect();
    steps.extend([(target, step), (target, Step::Output(0))]);
    let tape = Tape { steps, slots: inputs.len() + 1 };
    let columns: Vec<&[u64]> = inputs.iter().map(Vec::as_slice).collect();
    let row = |i: usize| inputs.iter().map(|column| element(column[i])).collect::<Vec<_>>();
    let expected: Vec<u64> = (0..BLOCK).map(|i| word(expected(&row(i)))).collect();
    for isa in Isa::available() {
        let mut output = [0; BLOCK];
        tape.run(isa, &mut tape.scratch(), &columns, &mut [&mut output], 0);
        assert_eq!(output[..], expected, "{isa} {:?}", tape.steps[inputs.len()]);
    }
}

#[test]
fn arithmetic_agrees_with_winter_math() {
    let edge_pairs = [1, 8].map(|step| (0..BLOCK).map(|i| EDGES[i / step % 8]).collect());
    let samples = (1..50).map(|seed| [sample(seed, BLOCK), sample(seed + 100, BLOCK)]);
    for inputs in samples.chain([edge_pairs]) {
        check_step(&inputs, Step::Add(0, 1), |row| row[0] + row[1]);
        check_step(&inputs, Step::Sub(0, 1), |row| row[0] - row[1]);
        check_step(&inputs, Step::Mul(0, 1), |row| row[0] * row[1]);
        check_step(&inputs, Step::Invert(0), |row| row[0].inv());
    }
}

#[test]
fn sums_agree_with_winter_math_up_to_the_largest() {
    let weights =
        [1, 2, 1 << 24, (1 << 24) + 1, (1 << 32) + 5, 0x1234_5678_9abc_def0].map(Felt::new);
    for (count, weight) in [0, 1, 2, 3, MAX_TERMS].into_iter().flat_map(|c| weights.map(|w| (c, w)))
    {
        let mut inputs: Vec<_> = (0..count).map(|i| sample(i as u64 + 7, BLOCK)).collect();
        inputs.iter_mut().for_each(|column| column[..8].copy_from_slice(&EDGES));
        for signs in [[weight, weight], [weight, -weight], [-weight, weight], [-weight, -weight]] {
            let terms: Vec<_> = (0..count).map(|i| (i as u32, signs[i % 2])).collect();
            for constant in [Felt::ZERO, element(MODULUS - 1)] {
                check_step(&inputs, Step::sum(&terms, constant), |row| {
                    row.iter()
                        .zip(&terms)
                        .fold(constant, |sum, (&value, term)| sum + value * term.1)
                });
            }
        }
    }
}

#[test]
fn batch_inversion_keeps_zeros() {
    for (isa, len) in Isa::available().into_iter().flat_map(|isa| [0, 5, 2100].map(|n| (isa, n))) {
        let mut values = sample(3, len);
        let expected: Vec<u64> = values.iter().map(|&v| Felt::new(v).inv().as_int()).collect();
        invert_all(isa, &mut values);
        assert_eq!(values, expected, "{isa}");
    }
}

fn check_hash<H: ElementHasher<BaseField = Felt>>(function: Function) {
    for isa in Isa::available() {
        let hasher = RowHasher { isa, function };
        let words = hasher.digest_words();
        // Wide rows span several BLAKE3 chunks, in trees of every shape.
        for (width, rows) in
            [(1, 3), (8, 32), (13, 17), (128, 2), (129, 2), (300, 16), (512, 1), (762, 1), (800, 1)]
        {
            let columns: Vec<_> = (0..width).map(|seed| sample(seed + 1, rows)).collect();
            let columns: Vec<&[u64]> = columns.iter().map(Vec::as_slice).collect();
            let (mut leaves, mut parents) = (vec![0; words * rows], vec![0; words * rows]);
            hasher.hash_elements(&columns, &mut leaves.chunks_mut(rows).collect::<Vec<_>>());
            let children: Vec<&[u64]> = leaves.chunks(rows).chain(leaves.chunks(rows)).collect();
            hasher.merge(&children, &mut parents.chunks_mut(rows).collect::<Vec<_>>());
            for row in 0..rows {
                let digest = |cells: &[u64]| -> Digest {
                    std::array::from_fn(|i| cells[i % words * rows + row])
                };
                let cells: Vec<Felt> = columns.iter().map(|column| element(column[row])).collect();
                let leaf = H::hash_elements(&cells);
                assert_eq!(hasher.encode(digest(&leaves)), leaf.to_bytes(), "{isa} {width}");
                assert_eq!(hasher.encode(digest(&parents)), H::merge(&[leaf, leaf]).to_bytes());
            }
        }
        let seed = H::hash(b"seed");
        let head =
            |nonce| u64::from_le_bytes(H::merge_with_int(seed, nonce).as_bytes().as_chunks().0[0]);
        for bits in [0, 3, 11] {
            let smallest = (1..).find(|&nonce| head(nonce).trailing_zeros() >= bits);
            assert_eq!(Some(hasher.grind(hasher.decode(seed.as_bytes()), bits)), smallest, "{isa}");
        }
    }
}

#[test]
fn blake3_agrees_with_winter_crypto() {
    check_hash::<Blake3_192<Felt>>(Function::Blake3_192);
    check_hash::<Blake3_256<Felt>>(Function::Blake3_256);
}

#[test]
fn rpo_and_rpx_agree_with_miden_crypto() {
    check_hash::<Rpo256>(Function::Rpo);
    check_hash::<Rpx256>(Function::Rpx);
}

#[test]
fn rounds_agree_with_miden_crypto() {
    const ROWS: usize = 259;
    let inputs: [Vec<u64>; 12] = std::array::from_fn(|i| sample(i as u64 + 1, ROWS));
    for isa in Isa::available() {
        let states = rpo_rounds(isa, inputs.each_ref().map(Vec::as_slice));
        for row in 0..ROWS {
            let after =
                |round: usize| std::array::from_fn(|i| Felt::new(states[12 * round + i][row]));
            let mut state = inputs.each_ref().map(|column| Felt::new(column[row]));
            for round in 0..Rpo256::NUM_ROUNDS {
                Rpo256::apply_round(&mut state, round);
                assert_eq!(after(round), state, "{isa}");
            }
        }
    }
}
