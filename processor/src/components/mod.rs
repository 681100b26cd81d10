//! One folder for each component: `execute.rs` runs its operations, `fill.rs` fills in its trace,
//! `mod.rs` says what it costs, and `forgeries.rs` attacks the constraints that `septet-air` has
//! under the same name. The forgeries are compiled by the tests in `tests/machine`.

pub mod algebra;
pub mod bitwise;
pub mod boundary;
pub mod code;
mod cost;
pub mod cpu;
pub mod frame_pointer;
pub mod fri;
pub mod hperm;
pub mod keccak;
pub mod limbs;
pub mod memory;
pub mod merkle;
pub mod modular;
pub mod permutation;
pub mod range;
pub mod rcomb;
pub mod residue;
pub mod rv;
pub mod sha256;
pub mod sha512;
pub mod spread;
pub mod stream;
pub mod u256;

use septet_air::Component;
use septet_core::{Opcode, Operation};

use self::{
    algebra::{algebra256, algebra384},
    cost::Cost,
};
use crate::{Fault, Observer, Window, fill::Filler, memory::ObservedMemory};

/// A line names a component and its filler. It may go on in one of two ways:
///
/// - `opcodes A | B`: each of these operations adds the module's `COST`.
/// - `accelerator f`: `ACCEL` runs the module's `execute`, and adds its `COST`, for each id that
///   the module's `f` turns into a function.
macro_rules! components {
    ($(
        $component:ident => $module:ident :: $fill:ident
        $(, opcodes $($opcode:ident)|+)? $(, accelerator $function:ident)?;
    )*) => {
        /// Every filler, in an order in which each comes after all that ask something of it.
        pub const FILLERS: &[(Component, Filler)] = &[$((Component::$component, $module::$fill)),*];

        /// The cost of each operation that has one.
        pub(crate) const COSTS: &[Cost] = &[$(
            $(cost_of!($module, $($opcode)+),)? $(cost_of!($module, $function),)?
        )*];

        /// Counts the rows that an operation on `stack` adds outside the core and memory.
        #[inline(always)]
        pub(crate) fn count_rows(
            operation: Operation,
            stack: &Window,
            add: impl FnMut(Component, usize),
        ) {
            let (opcode, id) = (operation.opcode(), operation.operand());
            match opcode {
                $($($(Opcode::$opcode)|+ => $module::COST.count(opcode, stack, add),)?)*
                $($(Opcode::Accel if $module::$function(id).is_some() => {
                    $module::COST.count(opcode, stack, add)
                })?)*
                _ => {}
            }
        }

        /// Runs the accelerator's function with this id. It rewrites the sixteen visible cells,
        /// and may access the context's memory. If it fails, it leaves the cells as they were.
        fn accelerate(
            id: u64,
            cells: &mut Window,
            memory: ObservedMemory<'_>,
            observer: &mut dyn Observer,
        ) -> Result<(), Fault> {
            $($(if let Some(function) = $module::$function(id) {
                return $module::execute(function, cells, memory, observer);
            })?)*
            Err(Fault::UnknownAccelerator(id))
        }
    };
}

/// A module's `COST`, within a repetition over the other names.
macro_rules! cost_of {
    ($module:ident, $($name:ident)+) => {
        $module::COST
    };
}

// Those that ask come before those that answer.
components! {
    Cpu => cpu::fill;
    Code => code::fill;
    HPerm => hperm::fill, opcodes HPerm;
    Stream => stream::fill, opcodes MStream | Pipe;
    Merkle => merkle::fill, opcodes MpVerify | MrUpdate;
    RComb => rcomb::fill, opcodes RCombBase;
    Fri => fri::fill, opcodes FriE2F4;
    U256 => u256::fill, accelerator function;
    Sha256 => sha256::fill, accelerator function;
    Sha256Rounds => sha256::fill_rounds;
    Sha512 => sha512::fill, accelerator function;
    Sha512Rounds => sha512::fill_rounds;
    Sha512Mix => sha512::fill_mixes;
    KeccakState => keccak::fill, accelerator function;
    KeccakRounds => keccak::fill_rounds;
    Spread => spread::fill;
    Modular => modular::fill, accelerator function;
    Residue => residue::fill;
    Algebra256 => algebra256::fill, accelerator function;
    Algebra384 => algebra384::fill, accelerator function;
    Equation256 => algebra256::fill_equations;
    Equation384 => algebra384::fill_equations;
    Number256 => algebra256::fill_numbers;
    Number384 => algebra384::fill_numbers;
    Bitwise => bitwise::fill, opcodes U32And | U32Xor;
    FramePointer => frame_pointer::fill, opcodes FmpUpdate;
    Memory => memory::fill;
    Boundary => boundary::fill;
    Permutation => permutation::fill;
    Range => range::fill;
}
