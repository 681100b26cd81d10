//! Arithmetic under a modulus that the program supplies.

use num_bigint::BigUint;
use septet_air::components::modular::{A, B, M, Place, R, WORDS};
use septet_core::accelerator::ModularFunction::{self, *};

use super::{read_words, write_words};
use crate::{Fault, MemoryWord, Observer, Window, memory::ObservedMemory, operations::u32_operand};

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

pub(super) fn execute(
    function: ModularFunction,
    cells: &mut Window,
    mut memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let mut read = |Place { cell, slot }| number(read_words(&memory, cells[cell], slot, observer)?);
    let (m, a) = (read(M)?, read(A)?);
    let b = if function.is_binary() { read(B)? } else { BigUint::ZERO };
    if m == BigUint::ZERO {
        return Err(Fault::DivisionByZero);
    }
    if b >= m || a >= m && function != Reduce {
        return Err(Fault::NotReduced);
    }
    let unreduced = match function {
        Add => a + b,
        Sub => a + &m - b,
        Mul => a * b,
        Inverse => a.modinv(&m).ok_or(Fault::NotInvertible)?,
        Reduce => a,
    };
    let result = unreduced % m;
    write_words(&mut memory, cells[R.cell], R.slot, &words(&result), observer)?;
    cells[R.cell] = (result == BigUint::ZERO).into();
    Ok(())
}
