//! Ways to forge the answer to any operation that the core delegates.

use septet_air::{
    circuit::Cells,
    components::{Component, hperm},
};
use septet_core::Opcode::{self, *};
use septet_kit::{Case, Run, minus, over, plus, span};
use septet_processor::trace::ComponentTrace;

/// Two rows each answer half of the request. The answer is true, but a token is no longer whole.
pub fn answered_in_halves(case: Case, component: Component) -> Run {
    let mut run = case.run();
    run.set(&format!("{}.request.is_active", component.name()), 0, over(1, 2));
    run.trace_mut(component).columns.iter_mut().for_each(|column| column.insert(0, column[0]));
    run
}

/// The value of a flag that selects between two opcodes, at which it selects `HPERM`.
pub fn flag_for_hperm(if_one: Opcode, if_zero: Opcode) -> u64 {
    let distance = |opcode: Opcode| plus(opcode.value(), minus(if_zero.value()));
    over(distance(HPerm), distance(if_one))
}

/// `HPERM` leaves `after`, and a row of another component answers for it.
pub fn impostor<R: Cells<Cell = u64> + Sync>(
    component: Component,
    row: R,
    before: &[u64],
    after: [u64; 16],
) -> Run {
    let leaves: Vec<_> = after.into_iter().enumerate().collect();
    let mut run = span([HPerm]).on(before).lie(HPerm, &leaves);
    run.edit_rows(Component::HPerm, |rows| *rows = vec![hperm::Row::<u64>::zeroed()]);
    run.traces.push(ComponentTrace::from_rows(component, &[R::zeroed()]));
    run.edit_rows(component, |rows| rows.insert(0, row)).follow().clone()
}
