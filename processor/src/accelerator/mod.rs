//! The functions behind the `ACCEL` opcode.

use crate::{Fault, Observer, Window, memory::ObservedMemory};

/// Rewrites the sixteen visible cells, and may access the context's memory up to four times.
type Function = fn(&mut Window, ObservedMemory<'_>, &mut dyn Observer) -> Result<(), Fault>;

/// Each function with its id from [`septet_core::accelerator`].
const REGISTRY: &[(u32, Function)] = &[];

pub(crate) fn find(id: u64) -> Result<Function, Fault> {
    let entry = REGISTRY.iter().find(|&&(known, _)| u64::from(known) == id);
    entry.map(|&(_, function)| function).ok_or(Fault::UnknownAccelerator(id))
}
