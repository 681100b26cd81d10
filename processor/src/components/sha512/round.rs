//! The rounds of SHA-512, as their component proves them.

use std::array;

use septet_air::{
    circuit::Cells,
    components::sha512::{CONSTANTS, Halves, mix::Mixer, rounds::Row},
};

use super::execute::{halves, join};

/// A compression before one of its rounds.
#[derive(Clone, Copy, Debug)]
pub struct Compression {
    /// The cycle of the call.
    pub clk: u64,
    /// The rounds that are done.
    pub round: usize,
    /// `a` to `h`.
    pub state: [Halves<u64>; 8],
    /// See [`Row::schedule`].
    pub schedule: [Halves<u64>; 16],
}

impl Compression {
    /// Does a round, and returns its row.
    pub fn step(&mut self) -> Row<u64> {
        let Self { clk, round, state, schedule } = *self;
        let row = Row { is_active: 1, clk, state, schedule, ..Row::zeroed() };
        let operands = row.operands();
        let mixed = array::from_fn(|at| mix(Mixer::ALL[at], operands[at].map(join)));

        let ([a, b, c, d, e, f, g, h], [t2, choice, sigmas]) = (state, mixed);
        let t1 = sum([h, choice, halves(CONSTANTS[round]), schedule[0]]);
        let sums = [[t1, t2], [d, t1], [sigmas, schedule[9]]].map(add);
        let [new_a, new_e, word] = sums.map(|(sum, _)| sum);
        self.state = [new_a, a, b, c, new_e, e, f, g];
        self.schedule = array::from_fn(|i| schedule.get(i + 1).copied().unwrap_or(word));
        self.round += 1;
        Row { mixed, carries: sums.map(|(_, carries)| carries), ..row }
    }
}

/// The sum modulo 2^64, and what its halves lose.
pub(super) fn add(terms: [Halves<u64>; 2]) -> (Halves<u64>, Halves<u64>) {
    let [low, high] = sum(terms);
    let [low, low_carry] = halves(low);
    let [high, high_carry] = halves(high + low_carry);
    ([low, high], [low_carry, high_carry])
}

/// Half by half, with no carry.
fn sum<const N: usize>(terms: [Halves<u64>; N]) -> Halves<u64> {
    [0, 1].map(|half| terms.iter().map(|term| term[half]).sum())
}

fn mix(mixer: Mixer, [x, y, z]: [u64; 3]) -> Halves<u64> {
    let rotations = |word: u64, [r, s]: [u32; 2]| word.rotate_right(r) ^ word.rotate_right(s);
    let terms = match mixer {
        Mixer::Majority => [rotations(x, [28, 34]) ^ x.rotate_right(39), x & y | x & z | y & z, 0],
        Mixer::Choice => [rotations(x, [14, 18]) ^ x.rotate_right(41), x & y | !x & z, 0],
        Mixer::Schedule => [rotations(x, [1, 8]) ^ x >> 7, rotations(y, [19, 61]) ^ y >> 6, z],
    };
    sum(terms.map(halves))
}
