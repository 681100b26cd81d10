//! Calls an accelerator as the stack core would, with a memory that exists for that call alone.
//!
//! The task's time stands for the cycle, and no other call has it.

use alloc::format;
use core::iter::zip;

use septet_core::{Opcode, STACK_WINDOW};

use crate::{
    circuit::{Builder, Cell, Cells, Expr},
    messages::{Delegation, MemoryAccess, access_time},
};

/// The call of `function` at `time`. Cells below the given ones are zero.
pub fn call<T: Cell + From<u64>>(function: T, time: T, before: &[T], after: &[T]) -> Delegation<T> {
    let [before, after]: [[T; STACK_WINDOW]; 2] =
        [before, after].map(|cells| Cells::from_cells(cells.iter().copied()));
    let (opcode, context) = (Opcode::Accel.value().into(), T::default());
    Delegation { opcode, function, context, clk: time, before, after }
}

/// The accesses with which that call reads `cells` from address 0 on, or writes them in slot 1.
pub fn accesses<T>(time: T, writes: bool, cells: &[T]) -> impl Iterator<Item = MemoryAccess<T>>
where
    T: Cell + From<u64> + core::ops::Add<u64, Output = T> + core::ops::Mul<u64, Output = T>,
{
    accesses_from(time, writes.into(), writes, 0, cells)
}

/// The same in any slot, from the address `first` on.
pub fn accesses_from<T>(
    time: T,
    slot: u64,
    writes: bool,
    first: u64,
    cells: &[T],
) -> impl Iterator<Item = MemoryAccess<T>>
where
    T: Cell + From<u64> + core::ops::Add<u64, Output = T> + core::ops::Mul<u64, Output = T>,
{
    let (time, writes) = (access_time(time, slot), u64::from(writes).into());
    zip(first.., cells.chunks(4)).map(move |(address, word)| MemoryAccess {
        writes_first: writes,
        writes_rest: writes,
        context: T::default(),
        address: address.into(),
        time,
        word: Cells::from_cells(word.iter().copied()),
    })
}

/// Answers those accesses.
pub(super) fn serve<'a>(
    air: &Builder<'a>,
    name: &str,
    time: Expr<'a>,
    writes: bool,
    cells: &[Expr<'a>],
) {
    for (index, access) in accesses(time, writes, cells).enumerate() {
        air.receive(&format!("{name}[{index}]"), access);
    }
}
