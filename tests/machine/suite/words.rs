//! What the tests of the library's procedures on words share.

use miden_crypto::{Word, hash::rpo::Rpo256};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{Felt, MODULUS};
use septet_kit::Case;

/// What lies under the operands, to show that it is left alone.
const BELOW: [u64; 16] =
    [901, 902, 903, 904, 905, 906, 907, 908, 909, 910, 911, 912, 913, 914, 915, 916];

/// A program that imports the modules, on operands whose top is first.
pub fn case(body: &str, operands: &[u64]) -> Case {
    let imports = "use.std::mem use.std::utils use.std::collections::mmr use.std::collections::smt
        use.std::crypto::hashes::blake3 use.std::crypto::hashes::native";
    on(Case::new(&format!("{imports} begin {body} end")), operands)
}

pub fn on(case: Case, operands: &[u64]) -> Case {
    case.stack(&[operands, &BELOW].concat())
}

/// What the run leaves in place of its operands, unless it fails.
pub fn results(case: &Case) -> Option<Vec<u64>> {
    let stack = case.machine().run(&mut (), &mut ()).ok()?.values();
    Some(stack.strip_suffix(&BELOW).expect("the cells below are kept").to_vec())
}

#[track_caller]
pub fn assert_cycles(case: &Case, budget: u64) {
    let mut machine = case.machine();
    machine.run(&mut (), &mut ()).unwrap();
    let cycles = machine.state().clock();
    assert!(cycles <= budget, "{cycles} cycles, not {budget}");
}

pub fn word(elements: [u64; 4]) -> Word {
    elements.map(Felt::new).into()
}

/// Words that are not zero, with edge values among their elements.
pub fn random_words(seed: u64, count: usize) -> Vec<Word> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut next = || {
        let mut elements = [(); 4].map(|()| rng.random_range(1..MODULUS));
        elements[rng.random_range(0..3)] = [0, 1, 1 << 32, MODULUS - 1][rng.random_range(0..4)];
        word(elements)
    };
    (0..count).map(|_| next()).collect()
}

/// The cells of words on the stack, top first.
pub fn cells(words: &[Word]) -> Vec<u64> {
    words.iter().flat_map(|word| word.iter().rev().map(Felt::as_int)).collect()
}

/// The elements of words, in the order of memory and advice.
pub fn elements(words: &[Word]) -> Vec<Felt> {
    words.iter().flat_map(|word| **word).collect()
}

/// Code that writes words to memory.
pub fn store(start: usize, words: &[Word]) -> String {
    let write = |(address, word): (usize, &Word)| {
        let [a, b, c, d] = (**word).map(|element| element.as_int());
        format!("push.{a}.{b}.{c}.{d} mem_storew.{address} dropw ")
    };
    (start..).zip(words).map(write).collect()
}

/// Code that pushes words of memory, the first on top.
pub fn load(start: usize, count: usize) -> String {
    (start..start + count).rev().map(|address| format!("padw mem_loadw.{address} ")).collect()
}

/// The state, as words on the stack, after it absorbs an even number of words.
pub fn absorb(state: &[Word], words: &[Word]) -> Vec<Word> {
    let mut state: [Felt; 12] = elements(&[state[2], state[1], state[0]]).try_into().unwrap();
    for pair in words.chunks(2) {
        state[4..].copy_from_slice(&elements(pair));
        Rpo256::apply_permutation(&mut state);
    }
    state.as_chunks::<4>().0.iter().rev().map(|&word| word.into()).collect()
}

/// The library's hash. `Rpo256::hash_elements` pads an odd number of words in another way.
pub fn hash(words: &[Word]) -> Word {
    if words.len().is_multiple_of(2) {
        return Rpo256::hash_elements(&elements(words));
    }
    let one = word([1, 0, 0, 0]);
    absorb(&[Word::empty(), Word::empty(), one], &[words, &[one]].concat())[1]
}
