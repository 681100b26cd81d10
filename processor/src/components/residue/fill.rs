//! The trace of the numbers that are below a modulus.

use hashbrown::HashMap;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        residue::{Residue, Row},
    },
};

use crate::{
    components::limbs,
    fill::{ComponentTrace, Requests, row_for_each},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the residues. Equal ones share a row.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    let (mut rows, mut positions) = (Vec::new(), HashMap::new());
    for residue in requests.take::<Residue<u64>>() {
        let position = *positions.entry(residue).or_insert_with(|| {
            let (slack, carries) = limbs::slack(&residue.value, &residue.modulus);
            rows.push(Row { is_active: 1, residue, slack, carries, uses: 0 });
            rows.len() - 1
        });
        rows[position].uses += 1;
    }
    for Row { residue: Residue { modulus, value }, slack, .. } in &rows {
        let limbs = [modulus, value, slack].into_iter().flatten();
        requests.ranges.extend(limbs.map(|&limb| limb as u16));
    }
    row_for_each(Component::Residue, &rows, Cells::zeroed(), |&row| row)
}
