//! The functions behind the `ACCEL` opcode.

pub mod limbs;
pub mod u256;

use septet_core::accelerator::U256Function;

use crate::{Fault, Observer, Window, memory::ObservedMemory};

/// Runs the function with this id. It rewrites the sixteen visible cells, and may access the
/// context's memory. If it fails, it leaves the cells as they were.
pub(crate) fn execute(
    id: u64,
    cells: &mut Window,
    memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    if let Some(function) = U256Function::from_id(id) {
        return u256::execute(function, cells, memory, observer);
    }
    Err(Fault::UnknownAccelerator(id))
}
