//! Unpacks each instruction that the run uses, and answers any number of fetches.

use core::iter::zip;

use super::{
    instruction::FIELD_BITS,
    layout::{CODE, EXIT},
    messages::{Cell, Instruction, Kind},
    parts::Limbs,
};
use crate::{
    cells,
    circuit::{Builder, Cells, Expr},
};

cells! {
    /// One instruction. Bits start with the least significant.
    pub struct Row<T> {
        /// Its address.
        pc: T,
        /// All 0 on an idle row.
        kind: Kind<T>,
        /// Its immediate, or its target.
        constant: Limbs<T>,
        /// 1 for `terminate`.
        exits: T,
        /// The bits of the registers of `x` and `y`.
        sources: [[T; 5]; 2],
        /// Those of the result's.
        destination: [T; 6],
        /// Those of the op.
        op: [T; 9],
        /// See [`Instruction::branches_on`].
        branches_on: [T; 2],
        /// How often it is fetched.
        uses: T,
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Row { pc, kind, constant, exits, sources, destination, op, branches_on, uses } =
        air.columns::<Row<Expr>>().now;
    let is_active: Expr = kind.to_cells().into_iter().sum();
    air.binary_each("flag_is_binary", kind);
    air.binary("at_most_one_flag_is_set", is_active);
    air.binary("exit_is_binary", exits);
    air.binary_each("source_bit_is_binary", sources);
    air.binary_each("destination_bit_is_binary", destination);
    air.binary_each("op_bit_is_binary", op);
    air.binary_each("branch_bit_is_binary", branches_on);

    let active = air.when(is_active);
    let constant = constant.checked(&active, "constant");
    let [x, y] = sources.map(|bits| Expr::from_digits(bits, 2));
    let (result, op) = (Expr::from_digits(destination, 2), Expr::from_digits(op, 2));
    let position = zip(kind.to_cells(), 1u64..).map(|(flag, position)| flag * position).sum();
    let fields = [constant, exits, x, y, result, op, Expr::from_digits(branches_on, 2), position];
    let value = zip(fields, FIELD_BITS)
        .rfold(Expr::ZERO, |high, (field, bits)| high * (1u64 << bits) + field);
    active.receive("packed", Cell { address: pc + CODE, time: Expr::ZERO, value });

    let branches = branches_on[0] + branches_on[1];
    let (immediate, target) = ((1 - branches) * constant, branches * constant + exits * EXIT);
    let registers = [x, y, result];
    let instruction = Instruction { pc, kind, op, registers, immediate, branches_on, target };
    active.offer("instruction", uses, instruction);
}
