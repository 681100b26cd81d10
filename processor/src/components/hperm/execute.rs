//! What `HPERM` does.

use septet_core::rpo;

use crate::{
    Window,
    field::{element_cells, elements_at},
    operands::set,
};

pub(crate) fn permute(cells: &mut Window) {
    let state = rpo::permute(elements_at(cells, 0));
    set(cells, 0, element_cells(state));
}
