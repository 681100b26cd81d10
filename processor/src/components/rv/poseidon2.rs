//! The trace of the compressions that hash a guest.

use std::array;

use septet_air::{Component, components::poseidon2::Row};
use septet_core::{
    Felt,
    poseidon2::{POWERS, compress_with},
};

use super::Asks;
use crate::{
    fill::{ComponentTrace, row_for_each},
    riscv::Segment,
};

pub(super) fn fill(_: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    row_for_each(Component::Poseidon2, &asks.compressions, row(&[0; 12], 0), |input| row(input, 1))
}

fn row(input: &[u64; 12], uses: u64) -> Row<u64> {
    let (chain, block) = (array::from_fn(|i| input[i]), array::from_fn(|i| input[4 + i]));
    let (mut powers, mut count) = ([0; POWERS], 0);
    compress_with(chain.map(Felt::new), block.map(Felt::new), |base| {
        let power = base.exp7();
        (powers[count], count) = (power.as_int(), count + 1);
        power
    });
    Row { chain, block, powers, uses }
}
