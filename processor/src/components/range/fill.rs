//! The range checker's trace: the shortest walk through the values that were asked about.

use septet_air::components::{
    Component,
    range::{LAST_VALUE, Row, STEPS, STOPS_PER_ROW, Stop},
};

use crate::{
    fill::{ComponentTrace, Requests},
    segment::Segment,
};

/// The [`Filler`](crate::fill::Filler) of the range checker.
pub fn fill(_: &Segment, requests: &mut Requests) -> Option<ComponentTrace> {
    requests.ranges.first()?;
    let mut counts = vec![0; LAST_VALUE as usize + 1];
    requests.ranges.iter().for_each(|&value| counts[usize::from(value)] += 1);

    let (mut walk, mut value) = (vec![Stop { value: 0, uses: counts[0] }], 0);
    for target in (1..LAST_VALUE).filter(|&value| counts[value as usize] > 0).chain([LAST_VALUE]) {
        for step in STEPS.into_iter().rev() {
            while value < target && step <= target - value {
                value += step;
                walk.push(Stop { value, uses: counts[value as usize] });
            }
        }
    }

    let height = walk.len().div_ceil(STOPS_PER_ROW) + 1;
    walk.resize(height * STOPS_PER_ROW, Stop { value: LAST_VALUE, uses: 0 });
    let (rows, _) = walk.as_chunks();
    Some(ComponentTrace::from_fn(Component::Range, height, |row| Row { stops: rows[row] }))
}
