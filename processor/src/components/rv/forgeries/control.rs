//! Runs that go on at the wrong place.

use septet_air::{
    Component,
    circuit::Cells,
    components::rv::{cpu::Row, layout::SINK},
};
use septet_kit::{
    Run,
    guest::{GuestCase, Record, TEXT},
    minus,
};

use super::with_cells;

/// The run that passes over a failing `terminate`.
pub fn skipping() -> Record {
    GuestCase::new("add; terminate x0 x0 1").with_fault(1, |machine, _| machine.pc += 4)
}

/// An idle row does that skip, on this result.
pub fn idle_branch(result: usize) -> Run {
    let mut run = skipping().run();
    run.edit_rows(Component::RvCpu, |rows: &mut Vec<Row<u64>>| {
        let (mut idle, target) = (Row::zeroed(), rows[2].instruction.pc);
        (idle.clk, idle.result) = (2, result as u64);
        (idle.instruction.pc, idle.instruction.target) = (target - 4, target + 4);
        idle.instruction.branches_on[result] = 1;
        rows.insert(2, idle);
    });
    run
}

/// Four rows do that skip a byte at a time. Each is idle, as a sum less a jump.
pub fn idle_jumps() -> Run {
    let mut run = skipping().run();
    run.edit_rows(Component::RvCpu, |rows: &mut Vec<Row<u64>>| {
        let idle = |pc: u64| {
            let mut row = Row { clk: 2, result: pc + 4, hint: 1, ..Row::zeroed() };
            (row.instruction.pc, row.found[0], row.sum.lower) = (pc, pc + 4, pc + 4);
            (row.instruction.kind.add, row.instruction.kind.jump) = (1, minus(1));
            row
        };
        let target = rows[2].instruction.pc;
        rows.splice(2..2, (target - 4..target).map(idle));
    });
    run
}

/// A comparison of `value` with zero gives the other verdict, and the run follows it.
pub fn wrong_branch(value: u32) -> Run {
    let case = GuestCase::new(&format!("addi x1 x0 {value}; beq x1 x0 8; add"));
    let record = case.with_fault(2, |machine, _| {
        (machine.registers[usize::from(SINK)], machine.pc) = (value, TEXT + 8 + 4 * value);
    });
    with_cells(record.run(), "rv_cpu", 2, &[("hint", 0)])
}

/// A jump clears four in place of its low bit.
pub fn short_jump() -> Run {
    let record = GuestCase::new("jal x0 8; add").with_fault(1, |machine, _| machine.pc -= 4);
    with_cells(record.run(), "rv_cpu", 1, &[("hint", 4)])
}
