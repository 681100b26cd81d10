//! What `MSTREAM` and `PIPE` do.

use crate::{
    Advice, Fault, MemoryWord, Observer, State, Window,
    memory::address,
    operands::{reversed, set},
};

/// The cell that holds the address of `MSTREAM` and `PIPE`.
const POINTER: usize = 12;

pub(crate) fn stream(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    let [first, second] = address_pair(cells)?;
    let words = [memory.read(first, 0, observer), memory.read(second, 1, observer)];
    absorb(cells, words);
    Ok(())
}

pub(crate) fn pipe(
    state: &mut State,
    advice: &mut Advice,
    observer: &mut impl Observer,
) -> Result<(), Fault> {
    let (cells, mut memory) = state.operands();
    let addresses = address_pair(cells)?;
    let [a, b, c, d, e, f, g, h] = advice.pop()?;
    let words = [[a, b, c, d], [e, f, g, h]];
    for (slot, (at, word)) in (0..).zip(addresses.into_iter().zip(words)) {
        memory.write(at, slot, word, observer)?;
    }
    absorb(cells, words);
    Ok(())
}

fn address_pair(cells: &Window) -> Result<[u32; 2], Fault> {
    Ok([address(cells[POINTER])?, address(cells[POINTER] + 1)?])
}

/// Overwrites the rate of the hasher state on the stack, and advances the pointer.
fn absorb(cells: &mut Window, [first, second]: [MemoryWord; 2]) {
    set(cells, 0, reversed(second));
    set(cells, 4, reversed(first));
    cells[POINTER] += 2;
}
