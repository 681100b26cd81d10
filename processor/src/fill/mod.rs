//! What every filler works with.

mod columns;
mod requests;
mod strings;

use septet_air::{Component, circuit::Cells, messages::Delegation};
use septet_core::Opcode;

pub(crate) use self::strings::STRINGS;
pub use self::{columns::ComponentTrace, requests::Requests, strings::StringUses};
use crate::segment::{CHUNK_ROWS, Segment};

/// Fills a component's trace, unless the segment does not use it, and adds what it asks of others.
pub type Filler = fn(&Segment, &mut Requests) -> Option<ComponentTrace>;

/// The delegations of these operations, in order.
pub(crate) fn delegated<'a>(
    all: &'a [Delegation<u64>],
    opcodes: &[Opcode],
) -> Vec<&'a Delegation<u64>> {
    let is_wanted = |value| opcodes.iter().any(|opcode| opcode.value() == value);
    all.iter().filter(|delegation| is_wanted(delegation.opcode)).collect()
}

/// The calls of the accelerator function with this id, in order.
pub(crate) fn accelerated(
    all: &[Delegation<u64>],
    id: u64,
) -> impl Iterator<Item = &Delegation<u64>> {
    delegated(all, &[Opcode::Accel]).into_iter().filter(move |call| call.function == id)
}

/// A trace with `N` rows for each item and then one of zeros, unless there are no items.
pub(crate) fn rows_for_each<T: Sync, R: Cells<Cell = u64>, const N: usize>(
    component: Component,
    items: &[T],
    rows: impl Fn(&T) -> [R; N] + Sync,
) -> Option<ComponentTrace> {
    const { assert!(CHUNK_ROWS.is_multiple_of(N)) };
    items.first()?;
    let (trace, _) = ComponentTrace::from_chunks(component, N * items.len() + 1, |range| {
        let all = items[range.start / N..].iter().flat_map(&rows).chain([R::zeroed()]);
        (all.take(range.len()).collect(), ())
    });
    Some(trace)
}

/// A trace with a row for each item and then `idle`, unless there are no items.
pub(crate) fn row_for_each<T: Sync, R: Cells<Cell = u64> + Sync>(
    component: Component,
    items: &[T],
    idle: R,
    row: impl Fn(&T) -> R + Sync,
) -> Option<ComponentTrace> {
    items.first()?;
    let row = |index: usize| items.get(index).map_or(idle, &row);
    Some(ComponentTrace::from_fn(component, items.len() + 1, row))
}
