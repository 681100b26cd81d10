//! Operations that move a word between the stack and memory.

use crate::{
    Fault, Observer, State,
    memory::address,
    operands::{reversed, set},
};

#[inline]
pub(crate) fn load(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    cells[0] = memory.read(address(cells[0])?, 0, observer)[0];
    Ok(())
}

#[inline]
pub(crate) fn load_word(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    let word = memory.read(address(cells[0])?, 0, observer);
    set(cells, 1, reversed(word));
    state.stack.pop();
    Ok(())
}

/// Writes the `N` cells under the address to the first `N` elements of its word.
#[inline]
pub(crate) fn store<const N: usize>(
    state: &mut State,
    observer: &mut impl Observer,
) -> Result<(), Fault> {
    let (cells, mut memory) = state.operands();
    memory.write::<N>(address(cells[0])?, 0, std::array::from_fn(|i| cells[N - i]), observer)?;
    state.stack.pop();
    Ok(())
}
