//! Bit-reversed order, in which the prover keeps every column of evaluations.
//!
//! Row `i` of a column sits at *position* `reverse(i, height)`. The NTT produces this order, and
//! it suits vectors: a Merkle level's left and right children are its two halves, and the
//! successors of a run of positions are again a run.

/// `index` with its `log2(len)` bits in reverse.
#[inline]
pub(crate) fn reverse(index: usize, len: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())
}

/// The side of the square tiles in which a long column is permuted, to use whole cache lines.
const TILE: usize = 16;

/// Moves each word to the reverse of its index.
pub(crate) fn permute(words: &mut [u64]) {
    let len = words.len();
    if len < TILE * TILE {
        (0..len).filter(|&i| i < reverse(i, len)).for_each(|i| words.swap(i, reverse(i, len)));
        return;
    }
    let (stride, tiles) = (len / TILE, len / (TILE * TILE));
    let start = |tile: usize, line: usize| reverse(line, TILE) * stride + tile * TILE;
    let mut copies = [[[0; TILE]; TILE]; 2];
    for tile in (0..tiles).filter(|&tile| tile <= reverse(tile, tiles)) {
        let pair = [tile, reverse(tile, tiles)];
        for (copy, from) in copies.iter_mut().zip(pair) {
            for (line, cells) in copy.iter_mut().enumerate() {
                cells.copy_from_slice(&words[start(from, line)..][..TILE]);
            }
        }
        for (copy, to) in copies.iter().rev().zip(pair) {
            for line in 0..TILE {
                for (cell, cells) in words[start(to, line)..][..TILE].iter_mut().zip(copy) {
                    *cell = cells[line];
                }
            }
        }
    }
}
