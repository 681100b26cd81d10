//! Operations that move words between the stack, memory and the advice.

use super::{reversed, set};
use crate::{Advice, Fault, MemoryWord, Observer, State, Window, memory::address};

/// The cell that holds the address of `MSTREAM` and `PIPE`.
const POINTER: usize = 12;

#[inline]
pub(super) fn load(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    cells[0] = memory.read(address(cells[0])?, 0, observer)[0];
    Ok(())
}

#[inline]
pub(super) fn load_word(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    let word = memory.read(address(cells[0])?, 0, observer);
    set(cells, 1, reversed(word));
    state.stack.pop();
    Ok(())
}

/// Writes the `N` cells under the address to the first `N` elements of its word.
#[inline]
pub(super) fn store<const N: usize>(
    state: &mut State,
    observer: &mut impl Observer,
) -> Result<(), Fault> {
    let (cells, mut memory) = state.operands();
    memory.write::<N>(address(cells[0])?, 0, std::array::from_fn(|i| cells[N - i]), observer)?;
    state.stack.pop();
    Ok(())
}

pub(super) fn stream(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    let [first, second] = address_pair(cells)?;
    let words = [memory.read(first, 0, observer), memory.read(second, 1, observer)];
    absorb(cells, words);
    Ok(())
}

pub(super) fn pipe(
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
