//! SHA-512's compression function on a state and a block in memory.

use std::array;

use septet_air::{
    circuit::Cells,
    components::sha512::{
        BLOCK_SLOT, BLOCK_WORDS, Halves, RESULT_SLOT, STATE_SLOT, STATE_WORDS, swap_pairs,
    },
};

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::ObservedMemory,
    operands::{read_words, u32_operand, write_words},
};

/// A word as a trace or the memory holds it.
pub fn halves(word: u64) -> Halves<u64> {
    [word % (1 << 32), word >> 32]
}

/// The inverse of [`halves`].
pub fn join([low, high]: Halves<u64>) -> u64 {
    low | high << 32
}

/// The 64-bit words that lie in these words of memory.
pub(super) fn words<const N: usize>(memory: &[MemoryWord]) -> [Halves<u64>; N] {
    swap_pairs(Cells::from_cells(memory.as_flattened().iter().copied()))
}

/// The state after a block.
pub(super) fn compress(state: [Halves<u64>; 8], block: [Halves<u64>; 16]) -> [Halves<u64>; 8] {
    let (mut state, block) = (state.map(join), block.map(|word| join(word).to_be_bytes()));
    let bytes: [u8; 128] = array::from_fn(|at| block[at / 8][at % 8]);
    sha2::compress512(&mut state, &[bytes.into()]);
    state.map(halves)
}

pub(crate) fn execute(
    (): (),
    cells: &mut Window,
    mut memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let state: [_; STATE_WORDS] = read_words(&memory, cells[0], STATE_SLOT, observer)?;
    let block: [_; BLOCK_WORDS] = read_words(&memory, cells[1], BLOCK_SLOT, observer)?;
    for &half in state.iter().chain(&block).flatten() {
        u32_operand(half, 0)?;
    }
    let state = swap_pairs(compress(words(&state), words(&block)));
    write_words(&mut memory, cells[0], RESULT_SLOT, state.as_flattened().as_chunks().0, observer)?;
    cells[1] += BLOCK_WORDS as u64;
    Ok(())
}
