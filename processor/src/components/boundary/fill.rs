//! The trace of the words that the run touched.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        boundary::{Cursor, Row},
    },
    messages::MemoryCell,
};

use crate::{
    field::{add, sub},
    fill::{ComponentTrace, Requests},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of memory's boundary.
pub fn fill(segment: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let cells = &segment.final_cells;
    cells.first()?;
    let cursor = |index: usize| {
        let previous = cells[..index].last().map(|cell| (cell.context, cell.address));
        let after = |(context, address)| Cursor { context, address: add(address, 1) };
        previous.or(segment.previous_cell).map_or(Cursor::zeroed(), after)
    };

    for (index, cell) in cells.iter().enumerate() {
        for value in [cell.context, cell.address, gap(cursor(index), cell)] {
            requests.ranges.extend([value as u16, (value >> 16) as u16]);
        }
    }
    Some(ComponentTrace::from_fn(Component::Boundary, cells.len() + 1, |index| {
        let cursor = cursor(index);
        cells.get(index).map_or(Row { cursor, ..Row::zeroed() }, |cell| row(cursor, cell))
    }))
}

fn row(cursor: Cursor<u64>, cell: &MemoryCell<u64>) -> Row<u64> {
    let gap = gap(cursor, cell);
    Row {
        cursor,
        is_active: 1,
        context_upper: cell.context >> 16,
        address_upper: cell.address >> 16,
        gap: [gap & 0xffff, gap >> 16],
        time: cell.time,
        word: cell.word,
    }
}

fn gap(cursor: Cursor<u64>, cell: &MemoryCell<u64>) -> u64 {
    match sub(cell.context, cursor.context) {
        0 => sub(cell.address, cursor.address),
        growth => growth - 1,
    }
}
