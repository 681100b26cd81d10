//! What `FRIE2F4` does.

use septet_core::{Felt, FieldElement, MODULUS, StarkField};

use crate::{
    Fault, Window,
    extension::Quad,
    field::{add, mul},
};

/// The inverse of the fourth root of unity, 2^48.
const ROOT_INVERSE: Felt = Felt::new(MODULUS - (1 << 48));
const HALF: Felt = Felt::new(MODULUS.div_ceil(2));

/// `FRIE2F4`: the fifteen cells that replace
/// `[V3, V2, V1, V0, position, segment, power, PREVIOUS, ALPHA, pointer]`, in which capitals are
/// elements of the extension.
pub(crate) fn fold(cells: &Window) -> Result<[u64; 15], Fault> {
    let values = [6, 4, 2, 0].map(|at| Quad::at(cells, at));
    let [position, segment, power] = [cells[8], cells[9], cells[10]];
    let (previous, alpha, pointer) = (Quad::at(cells, 11), Quad::at(cells, 13), cells[15]);
    if segment > 3 {
        return Err(Fault::FriSegment(segment));
    }
    if values[segment as usize] != previous {
        return Err(Fault::FriMismatch);
    }
    if power == 0 {
        return Err(Fault::DivisionByZero);
    }

    let rotation = ROOT_INVERSE.exp_vartime(segment);
    let point = alpha * (Felt::new(power) * rotation * Felt::GENERATOR).inv();
    let even = fold_pair(values[0], values[2], point);
    let odd = fold_pair(values[1], values[3], point * ROOT_INVERSE);
    let folded = fold_pair(even, odd, point * point);

    let [[even1, even0], [odd1, odd0], [folded1, folded0]] = [even, odd, folded].map(Quad::cells);
    let [is3, is2, is1, is0] = [3, 2, 1, 0].map(|flag| u64::from(segment == flag));
    let square = mul(power, power);
    #[rustfmt::skip]
    let results = [
        even1, even0, odd1, odd0, is3, is2, is1, is0,
        square, rotation.as_int(), add(pointer, 2), mul(square, square), position, folded1, folded0,
    ];
    Ok(results)
}

/// The line through `(1, at_plus)` and `(-1, at_minus)`, at `point`.
fn fold_pair(at_plus: Quad, at_minus: Quad, point: Quad) -> Quad {
    (at_plus + at_minus + (at_plus - at_minus) * point) * HALF
}
