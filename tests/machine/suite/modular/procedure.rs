//! Runs a library procedure on numbers in memory.

use std::array;

use num_bigint::BigUint;
use rand::Rng;
use septet_core::MODULUS;
use septet_kit::Case;
use septet_processor::{ExecutionError, Host};

pub type Limbs = [u64; 12];

/// How many numbers a procedure finds in memory.
const SLOTS: usize = 16;

/// The address of a slot.
pub const fn at(slot: usize) -> u64 {
    100 + 3 * slot as u64
}

pub fn limbs(number: &BigUint) -> Limbs {
    assert!(number.bits() <= 384);
    let digits = number.to_u32_digits();
    array::from_fn(|index| digits.get(index).map_or(0, |&limb| limb.into()))
}

/// Slots that hold these numbers.
pub fn slots<'a>(numbers: impl IntoIterator<Item = &'a BigUint>) -> Vec<Limbs> {
    numbers.into_iter().map(limbs).collect()
}

/// A number of at most `bits` bits, in which limbs of all zeros and all ones are common.
pub fn random(rng: &mut impl Rng, bits: u32) -> BigUint {
    let limbs = (0..12).map(|_| [0, u32::MAX, rng.random(), rng.random()][rng.random_range(0..4)]);
    BigUint::new(limbs.collect()) >> (384 - bits)
}

pub struct Procedure(Case);

/// What a procedure leaves.
#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub results: Vec<u64>,
    pub memory: Vec<Limbs>,
}

impl Outcome {
    /// No result on the stack, and `memory` with `numbers` written from `slot` on.
    pub fn writing(memory: &[Limbs], slot: usize, numbers: &[BigUint]) -> Self {
        let mut memory = memory.to_vec();
        memory[slot..][..numbers.len()].copy_from_slice(&slots(numbers));
        Self { results: Vec::new(), memory }
    }

    /// A flag on the stack, and `memory` as it was.
    pub fn answering(memory: &[Limbs], flag: bool) -> Self {
        Self::writing(memory, 0, &[]).and(flag)
    }

    pub fn and(self, flag: bool) -> Self {
        Self { results: vec![flag.into()], ..self }
    }
}

impl Procedure {
    /// A procedure under `std::math`, which finds rubbish in its locals.
    pub fn new(path: &str) -> Self {
        Self(Case::new(&format!(
            "proc.soil.160
                locaddr.0 push.5.6.7.{} repeat.160 dup.4 mem_storew movup.4 add.1 movdn.4 end
                dropw drop
            end
            begin
                push.{} padw repeat.{} adv_loadw dup.4 mem_storew movup.4 add.1 movdn.4 end
                dropw drop exec.soil exec.::std::math::{path}
            end",
            MODULUS - 1,
            at(0),
            3 * SLOTS,
        )))
    }

    fn below() -> Vec<u64> {
        (1..=16).map(|cell| MODULUS - cell).collect()
    }

    pub fn case(&self, arguments: &[u64], memory: &[Limbs]) -> Case {
        let mut advice = memory.concat();
        advice.resize(12 * SLOTS, 0);
        self.0.clone().stack(&[arguments, &Self::below()].concat()).advice_stack(&advice)
    }

    pub fn run(&self, arguments: &[u64], memory: &[Limbs]) -> Option<Outcome> {
        self.run_with(&mut (), arguments, memory).ok()
    }

    pub fn run_with(
        &self,
        host: &mut impl Host,
        arguments: &[u64],
        memory: &[Limbs],
    ) -> Result<Outcome, ExecutionError> {
        let case = self.case(arguments, memory);
        let mut machine = case.machine();
        machine.run(host, &mut ())?;
        let state = machine.state();
        let results = state.stack().strip_suffix(&Self::below()[..]).expect("the rest is kept");
        let slot = |slot| {
            array::from_fn(|i| state.memory().word((at(slot) as usize + i / 4) as u32)[i % 4])
        };
        Ok(Outcome { results: results.to_vec(), memory: (0..memory.len()).map(slot).collect() })
    }
}
