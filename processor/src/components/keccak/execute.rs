//! Keccak-f[1600], as the steps that its components prove.

use std::array;

use septet_air::components::keccak::{Lane, ROTATIONS, ROUND_CONSTANTS, WORDS, plane};

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::ObservedMemory,
    operands::{read_words, u32_operand, write_words},
};

/// Lane `x + 5 y` for each `x` and `y`.
pub type State = [u64; 25];

/// What a round works out on its way.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// The `xor` of each sheet.
    pub parities: [u64; 5],
    /// What θ adds to each sheet.
    pub effects: [u64; 5],
    /// The sheets after θ and ρ.
    pub mixed: [[u64; 5]; 5],
    /// The state after χ.
    pub before_iota: State,
}

impl Round {
    /// The round that starts on `state`.
    pub fn new(state: &State) -> Self {
        let parities: [u64; 5] =
            array::from_fn(|x| (0..5).fold(0, |sum, y| sum ^ state[x + 5 * y]));
        let effects: [u64; 5] =
            array::from_fn(|x| parities[(x + 4) % 5] ^ parities[(x + 1) % 5].rotate_left(1));
        let mix = |x: usize, y: usize| {
            (state[x + 5 * y] ^ effects[x]).rotate_left(ROTATIONS[x][y] as u32)
        };
        let mixed = array::from_fn(|x| array::from_fn(|y| mix(x, y)));
        let planes: [[u64; 5]; 5] = array::from_fn(|y| chi(plane(&mixed, y)));
        Self { parities, effects, mixed, before_iota: array::from_fn(|i| planes[i / 5][i % 5]) }
    }

    /// The state after it, if it is the round with this constant.
    pub fn finish(&self, constant: u64) -> State {
        let mut state = self.before_iota;
        state[0] ^= constant;
        state
    }
}

fn chi(plane: [u64; 5]) -> [u64; 5] {
    array::from_fn(|x| plane[x] ^ !plane[(x + 1) % 5] & plane[(x + 2) % 5])
}

/// A lane as a trace or the memory holds it.
pub fn halves(lane: u64) -> Lane<u64> {
    [lane % (1 << 32), lane >> 32]
}

/// The inverse of [`halves`].
pub fn join([low, high]: Lane<u64>) -> u64 {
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
    let state = state(&words);
    let state = ROUND_CONSTANTS.iter().fold(state, |state, &each| Round::new(&state).finish(each));
    for (elements, lane) in words.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(state) {
        elements.iter().try_for_each(|&half| u32_operand(half, 0).map(drop))?;
        *elements = halves(lane);
    }
    write_words(&mut memory, cells[0], 1, &words, observer)
}
