//! Frame pointers out of range.

use septet_air::components::{Component, frame_pointer};
use septet_core::{FMP_MIN, Opcode::*};
use septet_kit::{Run, minus, plus, span};

use super::{Account, Forgery};

/// Moves the frame pointer out of range, and spells the distance with these limbs.
pub fn stray_frame_pointer(lower: u64, upper: u64) -> Run {
    let distance = plus(lower, upper << 16);
    let mut run = span([FmpUpdate]).on(&[distance]).pretend(FmpUpdate, &[(0, 0)], &[]);
    let (after, fmp) = (run.row_of(FmpUpdate) + 1, plus(FMP_MIN, distance));
    run.edit_cycles(|cycles| cycles[after..].iter_mut().for_each(|cycle| cycle.state.fmp = fmp));
    run.follow().set("frame_pointer.lower", 0, lower).set("frame_pointer.upper", 0, upper);
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    // A negative row takes back the range checks of the row that offers the value.
    ("frame_pointer/activity_is_binary", || {
        let mut run = stray_frame_pointer(minus(1), 0);
        run.edit_rows(Component::FramePointer, |rows: &mut Vec<frame_pointer::Row<u64>>| {
            rows.insert(1, frame_pointer::Row { is_active: minus(1), uses: 0, ..rows[0] });
        });
        run.follow().clone()
    }),
];

pub const ACCOUNT: Account = Account { forgeries: FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
