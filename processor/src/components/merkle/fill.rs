//! The trace of Merkle paths.

use rayon::prelude::*;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        merkle::{DEPTH, Discarded, INDEX, MAX_DEPTH, NEW_NODE, NODE, Row, UPPER_LEVELS},
        request::{elements_at, set_elements},
    },
    messages::Delegation,
};
use septet_core::{
    Felt, MODULUS,
    Opcode::{MpVerify, MrUpdate},
    rpo,
};

use crate::{
    field::sub,
    fill::{ComponentTrace, Requests, delegated, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of `MPVERIFY` and `MRUPDATE`.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let operations = delegated(&requests.delegations, &[MpVerify, MrUpdate]);
    let paths = operations.into_par_iter().zip(&segment.merkle_paths);
    let (rows, asked): (Vec<_>, Vec<_>) =
        paths.map(|(operation, siblings)| climb(operation, siblings)).unzip();
    asked.into_iter().for_each(|later| requests.append(later));
    let rows: Vec<&Row<u64>> = rows.iter().flatten().collect();
    row_for_each(Component::Merkle, &rows, Row::zeroed(), |&&row| row)
}

/// The rows of one path, and what they ask of other components.
fn climb(operation: &Delegation<u64>, siblings: &[[u64; 4]]) -> (Vec<Row<u64>>, Requests) {
    let (depth, index) = (operation.before[DEPTH], operation.before[INDEX]);
    let is_deepest = depth == MAX_DEPTH;
    let mut row = Row {
        request: operation.into(),
        is_update: (operation.opcode == MrUpdate.value()).into(),
        new_root: elements_at(&operation.after, NODE),
        is_deepest: is_deepest.into(),
        owes_zero: (is_deepest && index != MODULUS - 1).into(),
        ..Row::zeroed()
    };
    let (mut rows, mut asked) = (Vec::with_capacity(siblings.len()), Requests::default());
    asked.ranges.push(sub(MAX_DEPTH - 1 + row.is_deepest, depth) as u16);

    for &sibling in siblings {
        let mut cells = row.request.before;
        (row.sibling, row.is_right) = (sibling, cells[INDEX] & 1);
        row.discarded = merge(&row, &mut cells, NODE, &mut asked);
        if row.is_update == 1 {
            row.new_discarded = merge(&row, &mut cells, NEW_NODE, &mut asked);
        }
        rows.push(row);

        if row.owes_zero == 1 && row.is_right == 0 && cells[DEPTH] <= UPPER_LEVELS {
            asked.ranges.push((UPPER_LEVELS - cells[DEPTH]) as u16);
            row.owes_zero = 0;
        }
        (cells[DEPTH], cells[INDEX]) = (sub(cells[DEPTH], 1), cells[INDEX] >> 1);
        (row.request.before, row.request.is_active) = (cells, 0);
        (row.continues, row.is_deepest) = (1, 0);
    }
    (rows, asked)
}

/// Replaces the node at cell `at` by its parent.
fn merge(row: &Row<u64>, cells: &mut [u64], at: usize, asked: &mut Requests) -> Discarded<u64> {
    let mut children = [elements_at(cells, at), row.sibling];
    children.rotate_left(row.is_right as usize);
    let [left, right] = children.map(|child| child.map(Felt::new));
    let input = rpo::pair_state(left, right, Felt::new(0));
    asked.permutations.push(input.map(|element| element.as_int()));

    let [capacity, parent, tail] = Cells::from_cells(rpo::permute(input).map(|e| e.as_int()));
    set_elements::<_, 4>(cells, at, parent);
    Discarded { capacity, tail }
}
