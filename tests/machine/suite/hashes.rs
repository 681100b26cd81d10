//! `std::crypto::hashes::{blake3, native}`.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::words::*;

/// Each procedure, the words of its message and its cycles.
const BLAKE3: [(&str, usize, u64); 2] =
    [("exec.blake3::hash_1to1", 8, 2900), ("exec.blake3::hash_2to1", 16, 3120)];

fn blake3_of(message: &[u64]) -> Vec<u64> {
    let bytes: Vec<u8> = message.iter().flat_map(|&word| (word as u32).to_le_bytes()).collect();
    let digest = blake3::hash(&bytes);
    digest.as_bytes().as_chunks().0.iter().map(|&word| u32::from_le_bytes(word).into()).collect()
}

#[test]
fn blake3_agrees_with_the_crate() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (body, words, budget) in BLAKE3 {
        let program = case(body, &[]);
        let edges = [0, 1, 1 << 31, u32::MAX.into()].map(|edge| vec![edge; words]);
        let random = (0..50).map(|_| (0..words).map(|_| rng.random::<u32>().into()).collect());
        for (i, message) in edges.into_iter().chain(random).enumerate() {
            let case = on(program.clone(), &message);
            assert_eq!(results(&case), Some(blake3_of(&message)), "{message:?}");
            if i == 3 {
                assert_cycles(&case, budget);
                case.run().assert_accepted();
            }
        }
    }
}

#[test]
fn blake3_ignores_what_an_earlier_hash_left_in_its_locals() {
    let message: Vec<u64> = (1..=16).collect();
    let chain = case("exec.blake3::hash_2to1 repeat.2 exec.blake3::hash_1to1 end", &message);
    assert_eq!(results(&chain), Some(blake3_of(&blake3_of(&blake3_of(&message)))));
}

#[test]
fn blake3_refuses_a_wide_message_word() {
    for (body, words, _) in BLAKE3 {
        let program = case(body, &[]);
        for wide in 0..words {
            let message: Vec<u64> = (0..words).map(|i| u64::from(i == wide) << 32).collect();
            assert_eq!(results(&on(program.clone(), &message)), None);
        }
    }
}

#[test]
fn a_native_state_starts_at_zero_and_ends_in_its_middle_word() {
    assert_eq!(results(&case("exec.native::init_no_padding", &[])), Some(vec![0; 12]));
    let state = random_words(1, 3);
    let digest = case("exec.native::state_to_digest", &cells(&state));
    assert_eq!(results(&digest), Some(cells(&state[1..2])));
}

#[test]
fn hash_memory_takes_any_range_that_is_not_empty() {
    let words = random_words(2, 10);
    let body = format!("{} exec.native::hash_memory", store(7, &words));
    for count in 1..10 {
        let case = case(&body, &[7, 7 + count as u64]);
        assert_eq!(results(&case), Some(cells(&[hash(&words[..count])])));
    }
    case(&body, &[7, 10]).run().assert_accepted();
    assert_cycles(&case("exec.native::hash_memory", &[0, 101]), 540);
    for range in [[4, 4], [6, 4], [1 << 32, (1 << 32) + 1], [0, 1 << 32]] {
        assert_eq!(results(&case(&body, &range)), None);
    }
}

#[test]
fn hash_memory_even_continues_any_state() {
    let (state, words) = (random_words(3, 3), random_words(4, 6));
    let body = format!("{} exec.native::hash_memory_even", store(7, &words));
    for count in [0, 2, 6] {
        let end = 7 + count as u64;
        let case = case(&body, &[cells(&state), vec![7, end]].concat());
        let expected = [cells(&absorb(&state, &words[..count])), vec![end, end]];
        assert_eq!(results(&case), Some(expected.concat()));
    }
}
