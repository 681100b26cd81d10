//! The components of the RISC-V core. Each file works out what its instructions compute, counts
//! their rows and fills in its trace.

pub(crate) mod algebra;
pub(crate) mod arithmetic;
mod asks;
mod boundary;
mod code;
mod cpu;
mod divide;
mod hint;
pub(crate) mod keccak;
mod logic;
mod multiply;
mod narrow;
mod page;
mod poseidon2;
mod refresh;
mod setting;
pub(crate) mod sha256;
pub(crate) mod sha512;
mod shift;
mod tree;
pub(crate) mod u256;
mod word;
mod xorin;

use septet_air::{Component, components::rv::instruction::Op};

use self::algebra::{algebra256, algebra384};
pub use self::asks::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

/// Fills a component's trace, unless the segment does not use it, and adds what it asks of others.
pub type Filler = fn(&Segment, &mut Asks) -> Option<ComponentTrace>;

/// A line names a component and its module. It may go on in one of two ways:
///
/// - `ops A | B`: each of these adds one row.
/// - `counts A | B`: the module's `count` says what each adds.
macro_rules! components {
    ($($component:ident => $module:ident $(, ops $($op:ident)|+)? $(, counts $($counted:ident)|+)?;)*) => {
        /// Every filler, in an order in which each comes after all that ask something of it.
        pub const FILLERS: &[(Component, Filler)] = &[$((Component::$component, $module::fill)),*];

        /// Counts the rows that an op adds outside the core, given its task's address and operand.
        #[inline(always)]
        pub(crate) fn count_rows(op: Op, task: [u64; 2], mut add: impl FnMut(Component, usize)) {
            match op {
                $($($(Op::$op)|+ => add(Component::$component, 1),)?)*
                $($($(Op::$counted)|+ => $module::count(task, add),)?)*
            }
        }
    };
}

// Those that ask come before those that answer.
components! {
    RvCpu => cpu;
    RvHint => hint, counts Hint;
    RvXorin => xorin, counts Xorin;
    RvKeccak => keccak, counts Keccak;
    RvSha256 => sha256, counts Sha256;
    RvSha512 => sha512, counts Sha512;
    RvU256 => u256, counts And256 | Or256 | Xor256 | Sll256 | Srl256 | Sra256 | Add256 | Sub256
        | Mul256 | Slt256 | Sltu256 | Eq256;
    RvAlgebra256 => algebra256, counts Algebra;
    RvAlgebra384 => algebra384;
    RvSetting => setting;
    RvLogic => logic, ops And | Or | Xor | Slt;
    RvShift => shift, ops Sll | Srl | Sra;
    RvMultiply => multiply, ops Mul | Mulh | Mulhsu | Mulhu;
    RvDivide => divide, ops Div | Divu | Rem | Remu;
    RvWord => word, ops Lw | Sw | Reveal;
    RvNarrow => narrow, ops Lb | Lbu | Lh | Lhu | Sb | Sh;
    RvRefresh => refresh;
    RvCode => code;
    RvBoundary => boundary;
    RvPage => page;
    RvTree => tree;
    Poseidon2 => poseidon2;
}
