//! `std::mem` and `std::utils`.

use miden_crypto::Word;
use septet_core::Felt;
use septet_kit::Case;
use septet_processor::AdviceInputs;

use crate::words::*;

fn advised(case: Case, advice: Vec<Felt>) -> Case {
    case.advice(AdviceInputs::default().with_stack(advice))
}

#[test]
fn only_four_zeros_are_an_empty_word() {
    for bits in 0..16 {
        let operands = [bits & 1, bits & 2, bits & 4, bits & 8];
        let case = case("exec.utils::is_empty_word", &operands);
        assert_eq!(results(&case), Some([&[u64::from(bits == 0)], &operands[..]].concat()));
        assert_cycles(&case, 13);
    }
}

#[test]
fn memcopy_copies_upwards_whatever_the_overlap() {
    let words = random_words(1, 12);
    let body = format!("{} exec.mem::memcopy {}", store(0, &words), load(0, 12));
    for (count, source, target) in
        [(0, 1, 5), (1, 0, 11), (5, 0, 6), (4, 2, 3), (4, 3, 2), (3, 4, 4)]
    {
        let mut expected = words.clone();
        (0..count).for_each(|i| expected[target + i] = expected[source + i]);
        let operands = [count, source, target].map(|operand| operand as u64);
        assert_eq!(results(&case(&body, &operands)), Some(cells(&expected)));
    }
    assert_cycles(&case("exec.mem::memcopy", &[100, 0, 200]), 1850);
}

#[test]
fn piped_words_are_stored_and_hashed() {
    for count in 0..8 {
        let words = random_words(2, count);
        let body = format!("exec.mem::pipe_words_to_memory {}", load(50, count + 1));
        let case = advised(case(&body, &[count as u64, 50]), elements(&words));
        let expected =
            [cells(&words), cells(&[Word::empty(), hash(&words)]), vec![50 + count as u64]];
        assert_eq!(results(&case), Some(expected.concat()));
        case.run().assert_accepted();
    }
}

#[test]
fn piped_pairs_continue_any_state() {
    let state = random_words(3, 3);
    for count in [0, 2, 6] {
        let (words, end) = (random_words(4, count), 50 + count as u64);
        let body = format!("exec.mem::pipe_double_words_to_memory {}", load(50, count));
        let case = advised(case(&body, &[cells(&state), vec![50, end]].concat()), elements(&words));
        let expected = [cells(&words), cells(&absorb(&state, &words)), vec![end]];
        assert_eq!(results(&case), Some(expected.concat()));
    }
}

#[test]
fn a_piped_preimage_accepts_no_other_advice() {
    for count in 1..5 {
        let words = random_words(5, count);
        let operands = [vec![count as u64, 50], cells(&[hash(&words)])].concat();
        let pipe = case("exec.mem::pipe_preimage_to_memory", &operands);
        let honest = advised(pipe.clone(), elements(&words));
        assert_eq!(results(&honest), Some(vec![50 + count as u64]));
        assert_cycles(&honest, 120);
        for wrong in 0..4 * count {
            let mut advice = elements(&words);
            advice[wrong] += Felt::new(1);
            assert_eq!(results(&advised(pipe.clone(), advice)), None);
        }
        assert_eq!(results(&advised(pipe, elements(&words[1..]))), None);
    }
}
