//! An interpreter for straight-line field arithmetic, each step on a block of rows.

use septet_core::{Felt, MODULUS};

use super::inverse::invert;
use super::isa::dispatch;
use super::lanes::{LOW, Lanes, Twice, Vector};
use super::{Isa, element, word};

/// The rows that one run of a tape covers: enough to hide the cost of interpreting a step, and
/// few enough for the slots to stay in cache.
pub(crate) const BLOCK: usize = 64;

/// The cache lines of a block.
const LINES: usize = BLOCK / 8;

/// The most terms of a [`Step::sum`]. It keeps the unreduced sums from overflowing.
pub(crate) const MAX_TERMS: usize = 32;

/// The number of a [`Block`] that holds an intermediate value.
pub(crate) type Slot = u32;

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Block([u64; BLOCK]);

/// How the value of a slot is computed.
#[derive(Debug)]
pub(crate) enum Step {
    Input(usize),
    /// Copies the slot to an output, and leaves it unchanged.
    Output(usize),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Invert(Slot),
    MulWord(Slot, u64),
    /// A word, plus the first slots, minus the second.
    SignedSum(u64, Box<[Slot]>, Box<[Slot]>),
    SmallSum(Box<[SmallTerm]>, u64),
    Sum(Box<[Term]>, u64),
}

/// A slot times a small integer. If that is negative, `flip` complements the slot's bits, which
/// negates it up to a constant.
#[derive(Debug)]
pub(crate) struct SmallTerm {
    slot: Slot,
    magnitude: u64,
    flip: u64,
}

/// A slot times any element. The weights of a word's two halves are cut into limbs so short that
/// products can be added up without carries.
#[derive(Debug)]
pub(crate) struct Term {
    slot: Slot,
    low: [u64; 3],
    high: [u64; 3],
}

const LIMB_BITS: u32 = 22;
/// Added to a sum to keep an intermediate difference positive, and taken off its constant.
const BIAS: u64 = 1 << 44;

/// The largest weight, up to its sign, of a [`SmallTerm`].
const SMALL: u64 = 1 << 24;

/// The absolute value of a canonical weight.
fn magnitude(weight: u64) -> u64 {
    weight.min(MODULUS - weight)
}

/// Roughly the vector instructions of a product.
pub(crate) const MUL_COST: usize = 26;

/// Roughly the vector instructions of a [`Step::sum`] with these weights and no constant.
pub(crate) fn sum_cost(weights: impl ExactSizeIterator<Item = Felt>) -> usize {
    match (weights.len(), weights.map(|weight| magnitude(weight.as_int())).max()) {
        (terms, None | Some(1)) => 5 * terms + 2,
        (1, _) => MUL_COST,
        (terms, Some(..=SMALL)) => 6 * terms + 18,
        (terms, _) => 13 * terms + 28,
    }
}

impl Step {
    /// The cheapest step that computes `constant` plus the weighted sum of the slots.
    pub fn sum(terms: &[(Slot, Felt)], mut constant: Felt) -> Self {
        const MINUS_ONE: u64 = MODULUS - 1;
        assert!(terms.len() <= MAX_TERMS);
        let terms: Vec<(Slot, u64)> = terms.iter().map(|(slot, w)| (*slot, w.as_int())).collect();
        match (&terms[..], word(constant)) {
            (&[(a, 1), (b, 1)], 0) => Self::Add(a, b),
            (&[(a, 1), (b, MINUS_ONE)] | &[(b, MINUS_ONE), (a, 1)], 0) => Self::Sub(a, b),
            (_, constant) if terms.iter().all(|&(_, weight)| matches!(weight, 1 | MINUS_ONE)) => {
                let with = |sign| terms.iter().filter(|t| t.1 == sign).map(|t| t.0).collect();
                Self::SignedSum(constant, with(1), with(MINUS_ONE))
            }
            (&[(a, weight)], 0) => Self::MulWord(a, word(Felt::new(weight))),
            _ if terms.iter().all(|&(_, weight)| magnitude(weight) <= SMALL) => {
                let small = terms.iter().map(|&(slot, weight)| {
                    let magnitude = magnitude(weight);
                    let flip = if magnitude == weight { 0 } else { u64::MAX };
                    constant -= Felt::new(magnitude) * element(flip % MODULUS);
                    SmallTerm { slot, magnitude, flip }
                });
                Self::SmallSum(small.collect(), word(constant))
            }
            _ => {
                let limbs =
                    |value: u64| [0, 1, 2].map(|i| (value >> (i * LIMB_BITS)) % (1 << LIMB_BITS));
                let terms = terms.iter().map(|&(slot, weight)| {
                    let shifted = Felt::new(weight) * Felt::new(1 << 32);
                    Term { slot, low: limbs(weight), high: limbs(shifted.as_int()) }
                });
                Self::Sum(terms.collect(), word(constant - element(BIAS)))
            }
        }
    }
}

/// Steps, each with the slot that it writes.
#[derive(Debug, Default)]
pub(crate) struct Tape {
    pub steps: Vec<(Slot, Step)>,
    pub slots: usize,
}

impl Tape {
    /// Memory for [`Self::run`], to be reused from one block to the next.
    pub fn scratch(&self) -> Vec<Block> {
        vec![Block([0; BLOCK]); self.slots]
    }

    /// Runs on up to [`BLOCK`] rows, and writes them to `outputs` from row `at` on.
    pub fn run(
        &self,
        isa: Isa,
        scratch: &mut [Block],
        inputs: &[&[u64]],
        outputs: &mut [&mut [u64]],
        at: usize,
    ) {
        run(isa, &self.steps, scratch, inputs, outputs, at);
    }
}

dispatch!(
    fn run(
        steps: &[(Slot, Step)],
        slots: &mut [Block],
        inputs: &[&[u64]],
        outputs: &mut [&mut [u64]],
        at: usize
    ) = run_on
);

#[inline(always)]
fn run_on<V: Vector>(
    steps: &[(Slot, Step)],
    slots: &mut [Block],
    inputs: &[&[u64]],
    outputs: &mut [&mut [u64]],
    at: usize,
) {
    // Asking for the next block a few lines at a time lets memory work while the steps do.
    let (lines, mut line) = (LINES * inputs.len(), 0);
    let lines_per_step = lines.div_ceil(steps.len().max(1));
    for &(target, ref step) in steps {
        for _ in 0..lines_per_step.min(lines - line) {
            V::prefetch(inputs[line / LINES], BLOCK + line % LINES * (BLOCK / LINES));
            line += 1;
        }
        let target = target as usize;
        // Sets the target slot, a vector of type `$lanes` at a time.
        macro_rules! set {
            ($lanes:ty, |$row:ident| $value:expr) => {
                for i in 0..BLOCK / <$lanes>::COUNT {
                    let $row = i * <$lanes>::COUNT;
                    let value: $lanes = $value;
                    value.store(&mut slots[target].0[$row..]);
                }
            };
        }
        match *step {
            Step::Input(index) => copy_in::<V>(inputs[index], &mut slots[target]),
            Step::Output(index) => {
                let rows = BLOCK.min(outputs[index].len() - at);
                outputs[index][at..at + rows].copy_from_slice(&slots[target].0[..rows]);
            }
            Step::Add(a, b) => set!(V, |row| get::<V>(slots, a, row).add(get(slots, b, row))),
            Step::Sub(a, b) => set!(V, |row| get::<V>(slots, a, row).sub(get(slots, b, row))),
            Step::Mul(a, b) => {
                set!(Twice<V>, |row| get::<Twice<V>>(slots, a, row).mul(get(slots, b, row)));
            }
            Step::SignedSum(constant, ref plus, ref minus) => {
                set!(Twice<Twice<V>>, |row| signed_sum(slots, constant, plus, minus, row));
            }
            Step::MulWord(a, word) => {
                set!(Twice<V>, |row| get::<Twice<V>>(slots, a, row).mul(Twice::splat(word)));
            }
            Step::SmallSum(ref terms, constant) => {
                set!(Twice<Twice<V>>, |row| small_sum(slots, terms, constant, row));
            }
            Step::Sum(ref terms, constant) => {
                set!(Twice<V>, |row| sum(slots, terms, constant, row))
            }
            Step::Invert(a) => {
                let words = slots[a as usize].0;
                invert::<V>(&words, &mut slots[target].0);
            }
        }
    }
}

#[inline(always)]
fn get<V: Lanes>(slots: &[Block], slot: Slot, row: usize) -> V {
    V::load(&slots[slot as usize].0[row..])
}

#[inline(always)]
fn copy_in<V: Vector>(input: &[u64], block: &mut Block) {
    let Some(words) = input.first_chunk::<BLOCK>() else {
        block.0[..input.len()].copy_from_slice(input);
        return block.0[input.len()..].fill(0);
    };
    for i in 0..BLOCK / V::COUNT {
        V::load(&words[i * V::COUNT..]).store(&mut block.0[i * V::COUNT..]);
    }
}

#[inline(always)]
fn signed_sum<V: Lanes>(
    slots: &[Block],
    start: u64,
    plus: &[Slot],
    minus: &[Slot],
    row: usize,
) -> V {
    let mut sum = V::splat(start);
    for &slot in plus {
        sum = sum.add(get(slots, slot, row));
    }
    for &slot in minus {
        sum = sum.sub(get(slots, slot, row));
    }
    sum
}

#[inline(always)]
fn small_sum<V: Lanes>(slots: &[Block], terms: &[SmallTerm], constant: u64, row: usize) -> V {
    let (mut low, mut high) = (V::splat(constant & LOW), V::splat(constant >> 32));
    for term in terms {
        let value = get::<V>(slots, term.slot, row).xor(V::opaque(term.flip));
        low = low.wrapping_add(value.mul_low(V::opaque(term.magnitude)));
        high = high.wrapping_add(value.high().mul_low(V::opaque(term.magnitude)));
    }
    V::reduce(low, high)
}

#[inline(always)]
fn sum<V: Lanes>(slots: &[Block], terms: &[Term], constant: u64, row: usize) -> V {
    let mut limbs = [V::splat((constant & LOW) + BIAS), V::splat(0), V::splat(0)];
    for term in terms {
        let value = get::<V>(slots, term.slot, row);
        for (i, limb) in limbs.iter_mut().enumerate() {
            let low = value.mul_low(V::opaque(term.low[i]));
            *limb =
                limb.wrapping_add(low.wrapping_add(value.high().mul_low(V::opaque(term.high[i]))));
        }
    }
    // The limbs weigh 1, 2^22 and 2^44. What reaches 2^64 weighs 2^32 - 1.
    let mask = V::splat(LOW);
    let overflow = limbs[2].shr(20);
    let low = limbs[0].wrapping_add(limbs[1].shl(22).and(mask)).wrapping_sub(overflow);
    let high = limbs[1].shr(10).wrapping_add(limbs[2].shl(12).and(mask)).wrapping_add(overflow);
    V::reduce(low, high.wrapping_add(V::splat(constant >> 32)))
}
