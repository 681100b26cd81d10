//! Wrong results.

use septet_kit::{Run, guest::GuestCase};

use super::with_cells;

/// The largest limb.
pub const MAX: u64 = 0xffff;

/// The run that reveals `result` for an operation such as `div 7 3`, whose row has these cells.
pub fn claiming(operation: &str, result: u32, cells: &[(&str, u64)]) -> Run {
    let [name, x, y] = Vec::from_iter(operation.split(' ')).try_into().unwrap();
    let case = GuestCase::new(&format!("li x1 {x}; li x2 {y}; {name} x3 x1 x2; reveal x0 x3"));
    let run = case.lie(5, result).run();
    // Whoever answers the core comes right after it.
    let answerer = run.traces[1].component.name();
    with_cells(run, answerer, 0, cells)
}
