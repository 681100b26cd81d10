//! `std::collections::smt_multi`, against `miden-crypto` and against hosts that lie.

use miden_crypto::{
    Word,
    merkle::smt::{SimpleSmt, Smt, SmtLeaf},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{Felt, MODULUS};
use septet_kit::Case;
use septet_processor::{AdviceInputs, Fault};

use crate::{library_reference::Sample, words::*};

const ZERO: Word = Word::empty();
const FALSE_LEAF: u32 = 1;
const FULL_LEAF: u32 = 2;

const GET: &str = "exec.::std::collections::smt_multi::get";
const SET: &str = "exec.::std::collections::smt_multi::set";

fn advice(tree: &Smt) -> AdviceInputs {
    let leaves = tree.leaves().map(|(_, leaf)| ((*leaf.hash()).into(), leaf.to_elements()));
    AdviceInputs::default().with_merkle_nodes(tree.inner_nodes()).with_map(leaves)
}

/// Runs code on these operands and the tree's root.
fn on_tree(code: &str, operands: &[Word], tree: &Smt) -> Case {
    case(code, &cells(&[operands, &[tree.root()]].concat())).advice(advice(tree))
}

fn key(low: u64) -> Word {
    word([low, 0, 0, 7])
}

/// A tree whose one leaf has the keys 2, 4, 6 and so on.
fn one_leaf(entries: u64) -> Smt {
    let mut tree = Smt::new();
    for at in 1..=entries {
        tree.insert(key(2 * at), word([at, 1, 2, 3])).unwrap();
    }
    tree
}

#[track_caller]
fn assert_fails_with(case: &Case, code: u32) {
    let error = case.machine().run(&mut (), &mut ()).unwrap_err();
    assert!(matches!(error.fault(), Fault::Assertion(found) if *found == code), "{error}");
}

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    (module == "std::collections::smt_multi").then(|| {
        let tree = one_leaf(2);
        let operands = [key(9), key(4), tree.root()];
        let operands = cells(&operands[usize::from(name == "get")..]);
        Sample::on("the second of a leaf's two keys", &operands).with(advice(&tree))
    })
}

#[test]
fn shared_leaves_agree_with_miden_crypto() {
    // Each element decides the order of some pair, against the elements below it.
    const TOP: u64 = MODULUS - 1;
    let lows = [[0, 0, 0], [1, 0, 0], [TOP, 0, 0], [0, 1, 0], [1, 1 << 32, 0], [0, 0, TOP]];
    let keys = [0, TOP].map(|index| lows.map(|[a, b, c]| word([a, b, c, index]))).concat();
    let values = random_words(1, 3);
    let (mut rng, mut tree) = (ChaCha8Rng::seed_from_u64(1), Smt::new());
    let (get, set) = (case(GET, &[]), case(SET, &[]));
    for round in 0..240 {
        // The leaves fill and empty in turns.
        let removes = rng.random_bool(if round / 40 % 2 == 0 { 0.15 } else { 0.9 });
        let value = if removes { ZERO } else { values[rng.random_range(0..3)] };
        let key = keys[rng.random_range(0..keys.len())];
        let (root, advice) = (tree.root(), advice(&tree));
        let old = tree.insert(key, value).unwrap();

        let read = on(get.clone(), &cells(&[key, root])).advice(advice.clone());
        assert_eq!(results(&read), Some(cells(&[old, root])));
        let write = on(set.clone(), &cells(&[value, key, root])).advice(advice);
        assert_eq!(results(&write), Some(cells(&[old, tree.root()])));
    }
}

#[test]
fn one_run_can_fill_a_leaf_read_it_and_empty_it() {
    let set = |low, value| format!("push.{low}.0.0.7 push.{value}.0.0.0 {SET} dropw ");
    let get = |low| format!("push.{low}.0.0.7 {GET} swapw ");
    let code = [set(5, 50), set(3, 30), set(4, 40), get(3), set(3, 0), get(3), get(4), get(5)];
    let code = code.concat() + &set(5, 0) + &set(4, 0) + &get(4);
    let case = on_tree(&code, &[], &Smt::new());
    let values = [0, 50, 40, 0, 30].map(|value| word([value, 0, 0, 0]));
    assert_eq!(results(&case), Some(cells(&[&[Smt::new().root()], &values[..]].concat())));
    case.run().assert_accepted();
}

#[test]
fn a_false_list_of_entries_is_refused() {
    let tree = one_leaf(3);
    let leaf = tree.get_leaf(&key(2));
    let honest = leaf.to_elements();
    let mut lies = vec![
        vec![],
        honest[..16].to_vec(),
        honest[8..].to_vec(),
        honest[..23].to_vec(),
        [&honest[8..], &honest[..8]].concat(),
        [&honest[..], &[Felt::new(0); 8]].concat(),
        [&honest[..], &elements(&[key(7), key(7)])].concat(),
        honest.repeat(342),
    ];
    lies.extend([0, 3, 12, 23].map(|at| {
        let mut lie = honest.clone();
        lie[at] += Felt::new(1);
        lie
    }));
    for asked in [key(2), key(7)] {
        let writes = [ZERO, key(9)].map(|new| on_tree(SET, &[new, asked], &tree));
        for case in writes.into_iter().chain([on_tree(GET, &[asked], &tree)]) {
            for lie in &lies {
                let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
                let advice = advice.with_map([((*leaf.hash()).into(), lie.clone())]);
                assert_fails_with(&case.clone().advice(advice), FALSE_LEAF);
            }
        }
    }
}

#[test]
fn a_full_leaf_takes_a_new_value_but_no_new_key() {
    // `Smt` would hash the leaf anew for each key.
    let tree_of = |entries: &[(Word, Word)]| {
        let leaf = SmtLeaf::new_multiple(entries.to_vec()).unwrap();
        let tree = SimpleSmt::<64>::with_leaves([(7, leaf.hash())]).unwrap();
        let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
        (tree.root(), advice.with_map([((*leaf.hash()).into(), leaf.to_elements())]))
    };
    let mut entries = Vec::from_iter((1..=1024).map(|at| (key(2 * at), key(at))));
    let (root, advice) = tree_of(&entries);
    let set = |low| case(SET, &cells(&[key(9), key(low), root])).advice(advice.clone());

    entries[1023].1 = key(9);
    assert_eq!(results(&set(2048)), Some(cells(&[key(1024), tree_of(&entries).0])));
    assert_fails_with(&set(2050), FULL_LEAF);
    entries.push((key(2050), key(9)));
    assert!(SmtLeaf::new_multiple(entries).is_err());
}

#[test]
fn the_tree_of_single_keys_names_this_one() {
    for (entries, code, operands) in [
        (1, "exec.smt::get", &[key(3)][..]),
        (1, "exec.smt::set", &[key(9), key(3)]),
        (2, "exec.smt::get", &[key(2)]),
        (2, "exec.smt::set", &[ZERO, key(2)]),
        (2, "exec.smt::set", &[ZERO, key(3)]),
    ] {
        let case = on_tree(code, operands, &one_leaf(entries));
        let message = case.machine().run(&mut (), &mut ()).unwrap_err().to_string();
        assert!(
            message.contains("holds another key") && message.contains("smt_multi"),
            "{message}"
        );
    }
}
