//! The RISC-V core, one row an instruction.
//!
//! Every row reads two registers, writes a third and does one addition. That serves sums,
//! comparisons, jumps and addresses. All else is an [`Operation`] or a [`Task`] for another
//! component. An idle row changes nothing, so the core can idle anywhere.

use core::iter::zip;

use super::{
    layout::{REGISTERS, TIMES_PER_CYCLE},
    messages::{Cell, Instruction, Kind, Operation, Task},
    parts::{Limbs, TWO_32, access, limb},
};
use crate::{
    cells,
    circuit::{Builder, Cells, Expr, Frame},
};

cells! {
    /// All that one cycle hands to the next, beside the cells.
    pub struct State<T> {
        /// The cycles so far.
        clk: T,
        /// The address of the next instruction.
        pc: T,
    }

    /// One cycle.
    pub struct Row<T> {
        /// The cycles before it.
        clk: T,
        /// What it does. On an idle row all flags are 0.
        instruction: Instruction<T>,
        /// What its three registers held: `x`, `y`, and what the result replaces.
        found: [T; 3],
        /// For each, the time strictly between its previous access and this one.
        gaps: [T; 3],
        /// What the third holds afterwards.
        result: T,
        /// The addition, modulo 2^32.
        sum: Limbs<T>,
        /// What that loses: -1, 0 or 1.
        carry: T,
        /// The inverse of a comparison's difference, or the bit that a jump clears.
        hint: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let Instruction { pc, kind, op, immediate, branches_on, target, .. } = now.instruction;
    let Kind { add, subtract, less, equal, jump, compute, query, command } = kind;
    let Row { found: [x, y, replaced], result, carry, hint, .. } = now;
    air.carry(State { clk: now.clk, pc });

    // On an active row the program vouches for the flags. These keep an idle row silent.
    let is_active: Expr = kind.to_cells().into_iter().sum();
    air.binary_each("flag_is_binary", kind);
    air.when(1 - is_active).equal_each("idle_row_does_not_branch", branches_on, [Expr::ZERO; 2]);
    let active = air.when(is_active);
    active.look_up("instruction", now.instruction);

    let time = now.clk * TIMES_PER_CYCLE + 1;
    for (slot, (name, value)) in zip(0.., [("x", x), ("y", y), ("result", result)]) {
        let (air, address) = (active.scope(name), now.instruction.registers[slot] * 4 + REGISTERS);
        let gap = limb(&air, "gap", now.gaps[slot]);
        access(&air, now.found[slot], gap, Cell { address, time: time + slot as u64, value });
    }

    let sum = now.sum.checked(&active, "sum");
    let subtracts = subtract + less + equal;
    let total = x + (add - subtracts) * y + (1 - subtracts * 2) * immediate;
    air.equal("sum_is_the_total", sum + carry * TWO_32, total);
    air.zero("carry_is_small", (carry + 1).outside_of(0..3));

    air.when(add + subtract).equal("result_is_the_sum", result, sum);
    air.when(less).equal("result_is_the_borrow", result, -carry);
    air.when(equal).zero("different_is_not_equal", result * sum);
    air.when(equal).equal("same_is_equal", result, 1 - hint * sum);
    air.when(jump).equal("result_is_the_return_address", result, pc + 4);
    air.when(command).equal("command_keeps_its_register", result, replaced);
    air.when(compute).send("operation", Operation { op, x, y: y + immediate, result });
    let task = Task { op, time, address: sum, operand: y, value: result };
    air.when(query + command).send("task", task);

    // A jump with the wrong bit lands on an odd address, where no instruction is.
    air.when(jump).binary("cleared_bit_is_binary", hint);
    let branches = result.select(branches_on[1], branches_on[0]);
    let detour = branches * (target - pc - 4) + jump * (sum - hint - pc - 4);
    air.equal("pc_moves_on", next.instruction.pc, pc + is_active * 4 + detour);
    air.equal("clock_ticks", next.clk, now.clk + is_active);
}
