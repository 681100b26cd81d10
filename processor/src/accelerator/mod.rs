//! The functions behind the `ACCEL` opcode.

pub mod keccak;
pub mod limbs;
pub(crate) mod modular;
pub mod sha256;
pub mod u256;

use septet_core::accelerator::{KECCAK, ModularFunction, SHA256, U256Function};

use crate::{
    Fault, MemoryWord, Observer, Window,
    memory::{ObservedMemory, address},
};

/// Runs the function with this id. It rewrites the sixteen visible cells, and may access the
/// context's memory. If it fails, it leaves the cells as they were.
pub(crate) fn execute(
    id: u64,
    cells: &mut Window,
    memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    if let Some(function) = U256Function::from_id(id) {
        return u256::execute(function, cells, memory, observer);
    }
    if let Some(function) = ModularFunction::from_id(id) {
        return modular::execute(function, cells, memory, observer);
    }
    match id {
        SHA256 => sha256::execute(cells, memory, observer),
        KECCAK => keccak::execute(cells, memory, observer),
        _ => Err(Fault::UnknownAccelerator(id)),
    }
}

/// The words from `pointer` on.
fn read_words<const N: usize>(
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

fn write_words(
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
