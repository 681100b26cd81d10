//! Instructions that move cells, and those that reach memory or hash.

use septet_core::{Felt, Word};
use septet_processor::merkle::MerkleTree;

use super::*;

fn check_move(body: &str, budget: usize, model: impl Fn(&mut Vec<u64>)) {
    check(body, budget, [(1..=16).collect()], |s| {
        let mut stack = s.to_vec();
        model(&mut stack);
        Some(stack)
    });
}

#[test]
fn every_position_of_every_move() {
    for n in 0..16 {
        check_move(&format!("dup.{n}"), 3, |s| s.insert(0, s[n]));
    }
    for n in 1..16 {
        check_move(&format!("swap.{n}"), 6, |s| s.swap(0, n));
    }
    for n in 2..16 {
        check_move(&format!("movup.{n}"), 4, |s| s[..=n].rotate_right(1));
        check_move(&format!("movdn.{n}"), 4, |s| s[..=n].rotate_left(1));
    }
    for n in 0..4 {
        check_move(&format!("dupw.{n}"), 4, |s| *s = [&s[4 * n..][..4], &s[..]].concat());
    }
    for n in 1..4 {
        check_move(&format!("swapw.{n}"), 1, |s| (0..4).for_each(|i| s.swap(i, 4 * n + i)));
    }
    for n in 2..4 {
        check_move(&format!("movupw.{n}"), 3, |s| s[..4 * n + 4].rotate_right(4));
        check_move(&format!("movdnw.{n}"), 3, |s| s[..4 * n + 4].rotate_left(4));
    }
    check_move("swapdw", 1, |s| s.rotate_left(8));
    check_move("dropw", 4, |s| _ = s.drain(..4));
    check_move("padw", 4, |s| _ = s.splice(..0, [0; 4]));
}

#[test]
fn conditional_moves_take_only_a_bit() {
    for (suffix, width) in [("", 1), ("w", 4)] {
        let cases = || (0..3).map(|bit| [bit].into_iter().chain(1..=2 * width as u64).collect());
        let swapped = |s: &[u64]| match s[0] {
            0 => Some(s[1..].to_vec()),
            1 => Some([&s[1 + width..], &s[1..=width]].concat()),
            _ => None,
        };
        check(&format!("cswap{suffix}"), 1, cases(), swapped);
        check(&format!("cdrop{suffix}"), 1 + width, cases(), |s| {
            Some(swapped(s)?.split_off(width))
        });
    }
}

#[test]
fn a_short_hex_number_is_big_endian_and_a_word_little_endian() {
    let word = "0x341200000000000078560000000000001290000000000000cdab000000000000";
    for values in ["4660.22136.36882.43981", "0x1234.0x5678.0x9012.0xABCD", word] {
        check(&format!("push.{values}"), 4, [vec![]], |_| Some(vec![43981, 36882, 22136, 4660]));
    }
}

#[test]
fn an_element_is_stored_in_the_first_place_of_its_word() {
    let body = "mem_storew.0x20 dropw mem_store.0b100000 padw mem_loadw.32 push.32 mem_load";
    check(body, 17, [vec![4, 3, 2, 1, 9]], |_| Some(vec![9, 4, 3, 2, 9]));
}

#[test]
fn each_procedure_has_its_own_locals() {
    let program = assemble(
        "proc.inner.2 push.7 loc_store.0 push.8 loc_store.1 locaddr.1 end
         proc.outer.2 loc_store.0 loc_store.1 exec.inner locaddr.0 sub loc_load.0 loc_load.1 end
         begin exec.outer end",
    );
    assert_eq!(run(&program, &[1, 2]).unwrap().0[..3], [2, 1, 3]);
}

/// A word as it lies on the stack.
pub(super) fn cells(word: impl Into<Word>) -> Vec<u64> {
    word.into().iter().rev().map(Felt::as_int).collect()
}

/// A tree whose leaf `i` lies on the stack as `[0, 0, 0, leaves[i]]`.
pub(super) fn tree(leaves: &[u64]) -> MerkleTree {
    let leaf = |&value: &u64| [value, 0, 0, 0].map(Felt::new).into();
    MerkleTree::new(leaves.iter().map(leaf).collect::<Vec<_>>()).unwrap()
}

#[test]
fn hmerge_gives_the_root_of_two_leaves() {
    check("hmerge", 16, [vec![0, 0, 0, 6, 0, 0, 0, 5]], |_| Some(cells(tree(&[5, 6]).root())));
}

#[test]
fn hash_pads_with_a_one_and_marks_the_capacity() {
    let state = [0, 0, 0, 1, 8, 7, 6, 5, 0, 0, 0, 1];
    let (permuted, _) = run(&program("hperm"), &state).unwrap();
    check("hash", 20, [vec![8, 7, 6, 5]], |_| Some(permuted[4..8].to_vec()));
}

#[test]
fn merkle_trees_are_read_updated_and_merged() {
    let (old, new, right) = (tree(&[1, 2, 3, 4]), tree(&[1, 2, 9, 4]), tree(&[5, 6, 7, 8]));
    let [old_root, new_root, right_root] = [&old, &new, &right].map(|tree| cells(tree.root()));
    let merged_root = cells(tree(&[1, 2, 3, 4, 5, 6, 7, 8]).root());
    type Parts<'a> = &'a [&'a [u64]];
    let table: [(&str, Parts, Parts); 3] = [
        ("mtree_get", &[&[2, 2], &old_root], &[&[0, 0, 0, 3], &old_root]),
        ("mtree_set", &[&[2, 2], &old_root, &[0, 0, 0, 9]], &[&[0, 0, 0, 3], &new_root]),
        (
            "mtree_merge push.6.3 mtree_get",
            &[&right_root, &old_root],
            &[&[0, 0, 0, 7], &merged_root],
        ),
    ];
    for (body, before, after) in table {
        let nodes = old.inner_nodes().chain(right.inner_nodes());
        let advice = AdviceInputs::default().with_merkle_nodes(nodes);
        let stack = [&before.concat()[..], &BELOW].concat();
        let (stack, _) = run_with(&program(body), &stack, advice, &mut ()).unwrap();
        assert_eq!(stack, [&after.concat()[..], &BELOW].concat(), "{body}");
    }
}
