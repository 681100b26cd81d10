//! SHA-256's compression function, as the rounds that its component proves.

use std::{array, sync::LazyLock};

use septet_air::components::sha256::{
    BLOCK_WORDS, POINTER,
    rounds::{self, ROUNDS, Sha256Start},
};

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::ObservedMemory,
    operands::{read_words, u32_operand},
};

static CONSTANTS: LazyLock<[u64; ROUNDS]> = LazyLock::new(rounds::constants);

/// A compression before one of its rounds.
#[derive(Clone, Copy, Debug)]
pub struct Compression {
    /// The rounds that are done.
    pub round: usize,
    /// `a` to `h`.
    pub state: [u32; 8],
    /// See [`rounds::Row::queue`].
    pub queue: [u64; 16],
}

impl Compression {
    /// Before the first round.
    pub fn new(start: &Sha256Start<u64>) -> Self {
        Self { round: 0, state: start.state.map(|word| word as u32), queue: start.block }
    }

    /// Does a round. Returns what the new `a` and `e` lose modulo 2^32.
    pub fn step(&mut self) -> [u64; 2] {
        let rotations = |x: u32, [r, s]: [u32; 2]| x.rotate_right(r) ^ x.rotate_right(s);
        let sum = |terms: &[u32]| terms.iter().copied().map(u64::from).sum::<u64>();
        let ([a, b, c, d, e, f, g, h], w) = (self.state, self.queue[0] as u32);

        let (choice, majority) = (e & f | !e & g, a & b | a & c | b & c);
        let big_sigma1 = rotations(e, [6, 11]) ^ e.rotate_right(25);
        let t1 = sum(&[h, big_sigma1, choice, w]) + CONSTANTS[self.round];
        let t2 = sum(&[rotations(a, [2, 13]) ^ a.rotate_right(22), majority]);
        let (new_a, new_e) = (t1 + t2, t1 + u64::from(d));
        self.state = [new_a as u32, a, b, c, new_e as u32, e, f, g];

        self.queue.rotate_left(1);
        self.queue[15] = w.into();
        let (sigma0, sigma1) = (rotations(w, [7, 18]) ^ w >> 3, rotations(w, [17, 19]) ^ w >> 10);
        for (ahead, term) in [(2, sigma1), (7, w), (15, sigma0)] {
            if self.round + ahead >= 16 {
                self.queue[ahead - 1] += u64::from(term);
            }
        }
        self.round += 1;
        [new_a >> 32, new_e >> 32]
    }
}

/// What a call in cycle `clk` hands to the rounds.
pub fn start(clk: u64, cells: &Window, words: &[MemoryWord; 4]) -> Sha256Start<u64> {
    let block = array::from_fn(|i| words[i / 4][3 - i % 4]);
    Sha256Start { clk, state: array::from_fn(|i| cells[i]), block }
}

/// The new state, before it is reduced modulo 2^32.
pub fn sums(start: &Sha256Start<u64>) -> [u64; 8] {
    let mut compression = Compression::new(start);
    (0..ROUNDS).for_each(|_| _ = compression.step());
    array::from_fn(|i| u64::from(start.state[i] as u32) + u64::from(compression.state[i]))
}

pub(crate) fn execute(
    (): (),
    cells: &mut Window,
    memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let start = start(0, cells, &read_words(&memory, cells[POINTER], 0, observer)?);
    for &word in start.state.iter().chain(&start.block) {
        u32_operand(word, 0)?;
    }
    cells[..POINTER].copy_from_slice(&sums(&start).map(|sum| sum % (1 << 32)));
    cells[POINTER] += BLOCK_WORDS;
    Ok(())
}
