//! Keccak-f[1600] on a state in memory.

use std::array;

use septet_air::components::keccak::{Lane, ROTATIONS, ROUND_CONSTANTS, WORDS, plane};

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::ObservedMemory,
    operands::{read_words, u32_operand, write_words},
};

/// Lane `x + 5 y` for each `x` and `y`.
pub type State = [u64; 25];

/// Keccak-f.
pub fn permute(state: State) -> State {
    ROUND_CONSTANTS.into_iter().fold(state, round)
}

fn round(state: State, constant: u64) -> State {
    let parities: [u64; 5] = array::from_fn(|x| (0..5).fold(0, |sum, y| sum ^ state[x + 5 * y]));
    let effects: [u64; 5] =
        array::from_fn(|x| parities[(x + 4) % 5] ^ parities[(x + 1) % 5].rotate_left(1));
    let mix =
        |x: usize, y: usize| (state[x + 5 * y] ^ effects[x]).rotate_left(ROTATIONS[x][y] as u32);
    let mixed = array::from_fn(|x| array::from_fn(|y| mix(x, y)));
    let mut planes: [[u64; 5]; 5] = array::from_fn(|y| chi(plane(&mixed, y)));
    planes[0][0] ^= constant;
    array::from_fn(|i| planes[i / 5][i % 5])
}

fn chi(plane: [u64; 5]) -> [u64; 5] {
    array::from_fn(|x| plane[x] ^ !plane[(x + 1) % 5] & plane[(x + 2) % 5])
}

/// A lane as a trace or the memory holds it.
pub fn halves(lane: u64) -> Lane<u64> {
    [lane % (1 << 32), lane >> 32]
}

/// The inverse of [`halves`].
fn join([low, high]: Lane<u64>) -> u64 {
    low | high << 32
}

/// The state that lies in these words.
pub fn state(words: &[MemoryWord; WORDS]) -> State {
    let (lanes, _) = words.as_flattened().as_chunks();
    array::from_fn(|i| join(lanes[i]))
}

pub(crate) fn execute(
    (): (),
    cells: &Window,
    mut memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let mut words = read_words(&memory, cells[0], 0, observer)?;
    let state = permute(state(&words));
    for (elements, lane) in words.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(state) {
        elements.iter().try_for_each(|&half| u32_operand(half, 0).map(drop))?;
        *elements = halves(lane);
    }
    write_words(&mut memory, cells[0], 1, &words, observer)
}
