//! How operations check their operands, and move them between the stack and memory.

use num_bigint::BigUint;
use septet_air::components::modular::WORDS;

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::{ObservedMemory, address},
};

#[inline(always)]
pub(crate) fn bit(value: u64) -> Result<bool, Fault> {
    if value > 1 { Err(Fault::NotBinary(value)) } else { Ok(value == 1) }
}

#[inline(always)]
pub(crate) fn u32_operand(value: u64, code: u32) -> Result<u32, Fault> {
    u32::try_from(value).map_err(|_| Fault::NotU32 { value, code })
}

#[inline(always)]
pub(crate) fn set<const N: usize>(cells: &mut Window, at: usize, values: [u64; N]) {
    cells[at..at + N].copy_from_slice(&values);
}

/// Turns a word between its order in memory and its order on the stack.
#[inline(always)]
pub(crate) fn reversed<const N: usize>(values: [u64; N]) -> [u64; N] {
    std::array::from_fn(|i| values[N - 1 - i])
}

/// The words from `pointer` on.
pub(crate) fn read_words<const N: usize>(
    memory: &ObservedMemory<'_>,
    pointer: u64,
    slot: u64,
    observer: &mut dyn Observer,
) -> Result<[MemoryWord; N], Fault> {
    let mut words = [[0; 4]; N];
    for (word, at) in words.iter_mut().zip(pointer..) {
        *word = memory.read(address(at)?, slot, observer);
    }
    Ok(words)
}

pub(crate) fn write_words(
    memory: &mut ObservedMemory<'_>,
    pointer: u64,
    slot: u64,
    words: &[MemoryWord],
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    // Both ends are checked first, so that a bad pointer writes nothing.
    let addresses = address(pointer)?..=address(pointer + (words.len() as u64 - 1))?;
    addresses.zip(words).try_for_each(|(at, &word)| memory.write(at, slot, word, observer))
}

/// The number that lies in these words.
pub(crate) fn number(words: [MemoryWord; WORDS]) -> Result<BigUint, Fault> {
    let limbs = words.as_flattened().iter().map(|&limb| u32_operand(limb, 0));
    Ok(BigUint::new(limbs.collect::<Result<_, _>>()?))
}

/// The inverse of [`number`].
pub(crate) fn words(number: &BigUint) -> [MemoryWord; WORDS] {
    let mut words = [[0; 4]; WORDS];
    for (element, limb) in words.as_flattened_mut().iter_mut().zip(number.iter_u32_digits()) {
        *element = limb.into();
    }
    words
}
