//! Arithmetic under a modulus that the program supplies.

use num_bigint::BigUint;
use septet_air::components::modular::{A, B, M, Place, R};
use septet_core::accelerator::ModularFunction::{self, *};

use crate::{
    Fault, Observer, Window,
    memory::ObservedMemory,
    operands::{number, read_words, words, write_words},
};

pub(crate) fn execute(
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
