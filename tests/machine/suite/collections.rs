//! `std::collections::{smt, mmr}`, against `miden-crypto` and against hosts that lie.

use miden_crypto::{
    Word,
    merkle::{mmr::Mmr, smt::Smt},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{Digest, Felt, MODULUS, Opcode};
use septet_kit::{Case, Lie};
use septet_processor::AdviceInputs;

use crate::words::*;

const ZERO: Word = Word::empty();

fn entry(key: Word, words: &[Word]) -> (Digest, Vec<Felt>) {
    ((*key).into(), elements(words))
}

// ---- The sparse Merkle tree ----------------------------------------------------------------------

fn tree_advice(tree: &Smt) -> AdviceInputs {
    let leaves = tree.leaves().map(|(_, leaf)| ((*leaf.hash()).into(), leaf.to_elements()));
    AdviceInputs::default().with_merkle_nodes(tree.inner_nodes()).with_map(leaves)
}

fn get(tree: &Smt, key: Word) -> Case {
    case("exec.smt::get", &cells(&[key, tree.root()])).advice(tree_advice(tree))
}

fn set(tree: &Smt, key: Word, value: Word) -> Case {
    case("exec.smt::set", &cells(&[value, key, tree.root()])).advice(tree_advice(tree))
}

/// A tree with one entry, its key, another key of the same leaf, and its value.
fn small_tree() -> (Smt, Word, Word, Word) {
    let (key, neighbour, value) = (word([1, 2, 3, 4]), word([9, 2, 3, 4]), word([5, 6, 7, 8]));
    (Smt::with_entries([(key, value)]).unwrap(), key, neighbour, value)
}

#[test]
fn the_tree_agrees_with_miden_crypto() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let keys = [0, 1, 1 << 32, 1 << 63, MODULUS - 1].map(|index| word([0, index, 0, index]));
    let values = [random_words(2, 2), vec![ZERO, ZERO, word([1, 0, 0, 0])]].concat();
    let mut tree = Smt::new();
    for _ in 0..60 {
        let (key, value) = (keys[rng.random_range(0..5)], values[rng.random_range(0..5)]);
        let (read, write) = (get(&tree, key), set(&tree, key, value));
        assert_eq!(results(&read), Some(cells(&[tree.get_value(&key), tree.root()])));
        let old = tree.insert(key, value).unwrap();
        assert_eq!(results(&write), Some(cells(&[old, tree.root()])));
        assert_cycles(&read, 99);
        assert_cycles(&write, 230);
    }
}

#[test]
fn a_value_that_was_set_can_be_read_in_the_same_run() {
    let (tree, key, _, _) = small_tree();
    let new = word([0, 0, 0, 1]);
    let body = "exec.smt::set dropw swapw exec.smt::get swapw dropw";
    let case = case(body, &cells(&[new, key, tree.root(), key])).advice(tree_advice(&tree));
    assert_eq!(results(&case), Some(cells(&[new])));
    case.run().assert_accepted();
}

#[test]
fn a_key_whose_leaf_is_taken_can_only_be_removed() {
    let (tree, _, neighbour, value) = small_tree();
    let removal = set(&tree, neighbour, ZERO);
    assert_eq!(results(&removal), Some(cells(&[ZERO, tree.root()])));
    removal.run().assert_accepted();
    assert_eq!(results(&set(&tree, neighbour, value)), None);
    assert_eq!(results(&get(&tree, neighbour)), None);
}

#[test]
fn no_branch_of_the_tree_accepts_a_false_leaf() {
    let (tree, key, neighbour, value) = small_tree();
    let (leaf, other) = (tree.get_leaf(&key).hash(), word([8, 8, 8, 8]));
    let lies: [&[Word]; 6] = [
        &[],
        &[key, other],
        &[key, ZERO],
        &[neighbour, value],
        &[neighbour, other, key, other],
        &[word([7, 2, 3, 4]), value],
    ];
    for lie in lies {
        for asked in [key, neighbour] {
            let writes = [ZERO, value, other].map(|new| set(&tree, asked, new));
            for case in writes.into_iter().chain([get(&tree, asked)]) {
                let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
                let case = case.advice(advice.with_map([entry(leaf, lie)]));
                assert_eq!(results(&case), None, "{lie:?}");
            }
        }
    }
}

#[test]
fn a_present_key_cannot_pass_for_absent() {
    // The host claims the old value zero, and then shows the true leaf.
    let (tree, key, _, _) = small_tree();
    let removal = set(&tree, key, ZERO);
    let claim = |cells: [u64; 4]| {
        let lie = Lie { leaves: cells.into_iter().enumerate().collect(), ..Lie::default() };
        removal.lie_at(removal.cycle_of(Opcode::AdvPop) + 3, &lie)
    };
    claim([8, 7, 6, 5]).unwrap().assert_accepted();
    assert!(claim([0; 4]).is_err());
}

// ---- The mountain range --------------------------------------------------------------------------

const MMR: usize = 1000;

fn count_word(leaves: u64) -> Word {
    word([leaves, 0, 0, 0])
}

/// A range in memory, with its peaks padded as `pack` hashes them.
fn layout(leaves: u64, peaks: &[Word]) -> Vec<Word> {
    let mut words = [&[count_word(leaves)], peaks].concat();
    words.resize(1 + peaks.len().max(16).next_multiple_of(2), ZERO);
    words
}

fn layout_of(range: &Mmr) -> Vec<Word> {
    layout(range.peaks().num_leaves() as u64, range.peaks().peaks())
}

fn range_of(leaves: &[Word]) -> Mmr {
    let mut range = Mmr::new();
    leaves.iter().for_each(|&leaf| range.add(leaf));
    range
}

fn unpack(procedure: &str, key: Word, map: Vec<(Digest, Vec<Felt>)>) -> Case {
    let operands = [cells(&[key]), vec![MMR as u64]].concat();
    case(&format!("exec.mmr::{procedure}"), &operands).advice(AdviceInputs::default().with_map(map))
}

#[test]
fn peaks_are_counted_and_padded() {
    for leaves in [0, 1, 6, u32::MAX.into(), 1 << 32, (1 << 63) - 1, MODULUS - 1] {
        let peaks = results(&case("exec.mmr::num_leaves_to_num_peaks", &[leaves]));
        assert_eq!(peaks, Some(vec![leaves.count_ones().into()]));
    }
    for (peaks, words) in [(0, 16), (15, 16), (16, 16), (17, 18), (18, 18), (63, 64)] {
        let size = results(&case("exec.mmr::num_peaks_to_message_size", &[peaks]));
        assert_eq!(size, Some(vec![words]));
    }
}

#[test]
fn the_range_grows_as_in_miden_crypto() {
    for count in [1, 2, 3, 7, 8, 13, 32] {
        let leaves = random_words(3, count);
        let add = format!("repeat.{count} push.{MMR} movdn.4 exec.mmr::add end");
        let body = format!("{add} push.{MMR}.0 exec.mmr::get {}", load(MMR, 17));
        let case = case(&body, &cells(&leaves));
        let expected = [layout_of(&range_of(&leaves)), vec![leaves[0]]].concat();
        assert_eq!(results(&case), Some(cells(&expected)));
        if count == 7 {
            case.run().assert_accepted();
        }
    }
}

#[test]
fn the_range_has_a_leaf_at_each_position_below_its_count_and_no_other() {
    for count in [0, 1, 2, 5, 8, 13] {
        let leaves = random_words(4, count);
        let range = range_of(&leaves);
        let read = case(&format!("{} exec.mmr::get", store(MMR, &layout_of(&range))), &[])
            .advice(AdviceInputs::default().with_merkle_nodes(range.inner_nodes()));
        for position in (0..18).chain([u32::MAX.into(), 1 << 32, MODULUS - 1]) {
            let expected = leaves.get(position as usize).map(|&leaf| cells(&[leaf]));
            assert_eq!(results(&on(read.clone(), &[position, MMR as u64])), expected);
        }
    }
}

#[test]
fn a_packed_range_unpacks_elsewhere() {
    for leaves in [0_u64, 1, 2, 13, 0xffff, 0x1_fffe, 0x1_ffff, 0xf_ffff << 30] {
        let words = layout(leaves, &random_words(5, leaves.count_ones() as usize));
        let plain = hash(&words[1..]);
        for (suffix, key) in [("", plain), ("_with_count", hash(&[plain, words[0]]))] {
            let copy =
                format!("exec.mmr::pack{suffix} dupw push.5 movdn.4 exec.mmr::unpack{suffix}");
            let body = format!("{} {copy} {}", store(MMR, &words), load(5, words.len()));
            let expected = cells(&[&words[..], &[key]].concat());
            assert_eq!(results(&case(&body, &[MMR as u64])), Some(expected));
        }
    }
}

#[test]
fn unpack_accepts_no_other_peak_or_number_of_peaks() {
    let range = range_of(&random_words(6, 14));
    let (words, key) = (layout_of(&range), range.peaks().hash_peaks());
    let honest = unpack("unpack", key, vec![entry(key, &words)]);
    honest.run().assert_accepted();
    assert_cycles(&honest, 240);

    let counts = [0, 1, 8, 12, 30, 31, 0xffff, 0x1_ffff].map(|leaves| (0, count_word(leaves)));
    for (at, wrong) in (1..17).map(|at| (at, count_word(1))).chain(counts) {
        let mut lie = [&words[..], &[ZERO; 2]].concat();
        lie[at] = wrong;
        assert_eq!(results(&unpack("unpack", key, vec![entry(key, &lie)])), None, "{wrong:?}");
    }
}

#[test]
fn unpack_with_count_accepts_no_other_number_of_leaves() {
    let words = layout(14, &random_words(7, 3));
    let plain = hash(&words[1..]);
    let key = hash(&[plain, words[0]]);
    // Counts that `unpack` alone would accept.
    for (outer, inner) in [(14, 14), (7, 7), (14, 7), (7, 14), (15, 15), (14, 28)] {
        let range = [&[count_word(inner)], &words[1..]].concat();
        let map = vec![entry(key, &[plain, count_word(outer)]), entry(plain, &range)];
        let accepted = results(&unpack("unpack_with_count", key, map)).is_some();
        assert_eq!(accepted, (outer, inner) == (14, 14));
    }
}
