//! The trace of the numbers: a row for each distinct one under each bound.

use std::array;

use hashbrown::HashMap;
use septet_air::{
    Component,
    components::{
        algebra::{
            number::{Below, Row, Split, unbounded},
            padded,
        },
        limbs::BASE,
    },
};

use crate::fill::{ComponentTrace, Requests};

/// The limbs of the first words.
pub fn limbs<const W: usize>(words: &[u64]) -> [[u64; 2]; W] {
    array::from_fn(|at| [words[at] % BASE, words[at] / BASE % BASE])
}

pub fn fill<const W: usize>(
    component: Component,
    requests: &mut Requests,
) -> Option<ComponentTrace> {
    // Each bound and value with its uses of both kinds, and where to find it by either or both.
    let mut numbers: Vec<([[u64; W]; 2], [u64; 2])> = Vec::new();
    let (mut by_both, mut by_value) = (HashMap::new(), HashMap::new());
    for below in requests.take_if(|below: &Below<u64>| below.words == W as u64) {
        let key = [padded(&below.bound), padded(&below.value)];
        let at = *by_both.entry(key).or_insert_with(|| {
            by_value.insert(key[1], numbers.len());
            numbers.push((key, [0; 2]));
            numbers.len() - 1
        });
        numbers[at].1[0] += 1;
    }
    for split in requests.take_if(|split: &Split<u64>| split.words == W as u64) {
        let value =
            array::from_fn(|at| split.limbs[2 * at].wrapping_add(split.limbs[2 * at + 1] << 16));
        let at = *by_value.entry(value).or_insert_with(|| {
            numbers.push(([unbounded(), value], [0; 2]));
            numbers.len() - 1
        });
        numbers[at].1[1] += 1;
    }

    requests.rows(component, &numbers, |&([bound, value], [bound_uses, limb_uses]), requests| {
        let (mut slack, mut carries, mut borrow) = ([0; W], [0; W], 1);
        for at in 0..W {
            let difference = bound[at].wrapping_sub(value[at]).wrapping_sub(borrow);
            (slack[at], carries[at], borrow) = (difference, borrow, difference >> 63);
        }
        let [value, slack] = [value, slack].map(|words| limbs::<W>(&words));
        requests
            .ranges
            .extend([value, slack].as_flattened().as_flattened().iter().map(|&limb| limb as u16));
        Row { bound, value, slack, carries, bound_uses, limb_uses }
    })
}
