//! One step of Keccak's rounds on whole lanes: its rows, and the strings that they look up.

use std::{array, iter::zip};

use septet_air::components::{
    keccak::{
        LANES, ROUNDS,
        rounds::{QUARTERS, Row, STEPS, Tops, constant, destination, limb, neighbours, rotation},
    },
    spread::{BITS, sparse},
};

use super::execute::State;
use crate::fill::StringUses;

/// χ and ι of one round, and θ of the next.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Its place in the call.
    pub index: usize,
    /// The state before.
    pub input: State,
    /// What χ adds to each lane.
    pub terms: State,
    /// The `xor` of each sheet after ι.
    pub parities: [u64; 5],
    /// What θ adds to each sheet.
    pub effects: [u64; 5],
}

impl Step {
    /// The step with this index that starts on `input`.
    pub fn new(index: usize, input: State) -> Self {
        let term = |lane| {
            let [b, c] = neighbours(lane).map(|neighbour| input[neighbour]);
            if index == 0 { 0 } else { !b & c }
        };
        Self::with_terms(index, input, array::from_fn(term))
    }

    /// The same, if χ adds these.
    pub fn with_terms(index: usize, input: State, terms: State) -> Self {
        let mut step = Self { index, input, terms, parities: [0; 5], effects: [0; 5] };
        if index < ROUNDS {
            let lanes = step.output();
            step.set_parities(array::from_fn(|x| (0..5).fold(0, |sum, y| sum ^ lanes[x + 5 * y])));
        }
        step
    }

    /// Sets the parities, and the effects that follow from them.
    pub fn set_parities(&mut self, parities: [u64; 5]) {
        self.parities = parities;
        self.effects = array::from_fn(|x| parities[(x + 4) % 5] ^ self.rotated_parity(x + 1));
    }

    /// The state after θ.
    pub fn output(&self) -> State {
        array::from_fn(|lane| self.input[lane] ^ self.terms[lane] ^ self.effect(lane))
    }

    /// The state after ρ and π.
    pub fn moved(&self) -> State {
        let mut moved = [0; LANES];
        for (lane, value) in self.output().into_iter().enumerate() {
            moved[destination(lane)] = value.rotate_left(rotation(lane) as u32);
        }
        moved
    }

    /// This step and all that follow it.
    pub fn onwards(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |step| {
            (step.index + 1 < STEPS).then(|| Self::new(step.index + 1, step.moved()))
        })
    }

    /// Its rows in the call of cycle `clk`.
    pub fn rows(&self, clk: u64) -> [Row<u64>; QUARTERS] {
        let output = self.output();
        let parity_twos: [u64; 5] = array::from_fn(|x| self.parity_sum(&output, x)[0]);
        let tops = |quarter| Tops {
            lanes: array::from_fn(|at| sparse(cut(output[at + 1], quarter, distance(at + 1))[1])),
            parities: self.parities.map(|parity| sparse(cut(parity, quarter, 1)[1])),
        };
        let tops: [_; QUARTERS] = array::from_fn(tops);
        array::from_fn(|quarter| {
            let cell = |lane: u64| sparse(limb(lane, quarter));
            let input = self.input.map(cell);
            let ones = array::from_fn(|lane| {
                let [b, c] = neighbours(lane).map(|neighbour| input[neighbour]);
                sparse(u16::MAX) - b + c - 2 * cell(self.terms[lane])
            });
            Row {
                is_active: 1,
                clk,
                input,
                ones,
                output: output.map(cell),
                parities: self.parities.map(cell),
                effects: self.effects.map(cell),
                corner_effect: cell(self.effect(0)),
                parity_twos: parity_twos.map(cell),
                tops: tops[quarter],
                spilled: tops[(quarter + QUARTERS - 1) % QUARTERS],
            }
        })
    }

    /// Counts what its rows look up.
    pub fn count_lookups(&self, uses: &mut StringUses) {
        let mut count = |lane: u64, distance: usize| {
            for quarter in 0..QUARTERS {
                let [rest, top] = cut(lane, quarter, distance);
                uses.add_sparse(BITS - distance, rest);
                if distance > 0 {
                    uses.add_sparse(distance, top);
                }
            }
        };
        let output = self.output();
        count(self.effect(0), 0);
        count(self.effects[0] & constant(self.index), 0);
        for (lane, (own, term)) in zip(self.input, self.terms).enumerate() {
            count(output[lane], distance(lane));
            count(own & term | self.effect(lane) & (own ^ term), 0);
            if self.index > 0 {
                let [b, c] = neighbours(lane).map(|neighbour| self.input[neighbour]);
                count(!b ^ c, 0);
            }
        }
        for x in (0..5).filter(|_| self.index < ROUNDS) {
            count(self.parities[x], 1);
            count(self.effects[x], 0);
            count(self.parities[(x + 4) % 5] & self.rotated_parity(x + 1), 0);
            self.parity_sum(&output, x).into_iter().for_each(|lane| count(lane, 0));
        }
    }

    /// What ι and θ add to a lane.
    fn effect(&self, lane: usize) -> u64 {
        self.effects[lane % 5] ^ if lane == 0 { constant(self.index) } else { 0 }
    }

    fn rotated_parity(&self, x: usize) -> u64 {
        self.parities[x % 5].rotate_left(1)
    }

    /// The twos and fours, bit by bit, of the sum that checks a parity.
    fn parity_sum(&self, output: &State, x: usize) -> [u64; 2] {
        let terms = (0..5).map(|y| output[x + 5 * y]).chain([self.effects[x], self.parities[x]]);
        let [_, twos, fours] = terms.fold([0; 3], |[ones, twos, fours], term| {
            [ones ^ term, twos ^ ones & term, fours ^ twos & ones & term]
        });
        [twos, fours]
    }
}

/// How far ρ shifts a lane within its limbs.
fn distance(lane: usize) -> usize {
    rotation(lane) % BITS
}

/// A quarter of a lane without its top `distance` bits, and those bits.
fn cut(lane: u64, quarter: usize, distance: usize) -> [u16; 2] {
    let (limb, kept) = (u32::from(limb(lane, quarter)), BITS - distance);
    [limb % (1 << kept), limb >> kept].map(|part| part as u16)
}
