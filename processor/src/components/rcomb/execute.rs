//! What `RCOMBBASE` does.

use septet_core::{Felt, FieldElement};

use crate::{Fault, Observer, State, extension::Quad, memory::address, operands::set};

/// `RCOMBBASE`: adds `alpha * (T(x) - T(z))` and `alpha * (T(x) - T(gz))` to the sums in cells 8
/// to 11. `T(x)` is cell 7, which moves to the top; cells 13 and 14 point at the rest, and advance.
pub(crate) fn combine(state: &mut State, observer: &mut impl Observer) -> Result<(), Fault> {
    let (cells, memory) = state.operands();
    let addresses = [(address(cells[13])?, 0), (address(cells[14])?, 1)];
    let [ood, alpha] = addresses.map(|(at, slot)| memory.read(at, slot, observer).map(Felt::new));
    let alpha = Quad(alpha[0], alpha[1]);
    let at_x = Quad(Felt::new(cells[7]), Felt::ZERO);
    for (sum_at, value) in [(8, Quad(ood[0], ood[1])), (10, Quad(ood[2], ood[3]))] {
        let sum = Quad::at(cells, sum_at) + alpha * (at_x - value);
        set(cells, sum_at, sum.cells());
    }
    cells[..8].rotate_right(1);
    cells[13] += 1;
    cells[14] += 1;
    Ok(())
}
