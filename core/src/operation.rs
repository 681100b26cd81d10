//! An opcode with its operand.

use core::fmt;

use crate::{Felt, Opcode};

/// One step of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operation {
    opcode: Opcode,
    operand: u64,
}

impl Operation {
    /// Pushes `value`.
    pub const fn push(value: Felt) -> Self {
        Self { opcode: Opcode::Push, operand: value.as_int() }
    }

    /// Calls an accelerator function.
    pub const fn accel(function: u32) -> Self {
        Self { opcode: Opcode::Accel, operand: function as u64 }
    }

    /// An `Assert`, `U32Assert2` or `MpVerify` that fails with `code`. No hash covers the code.
    pub const fn with_error_code(opcode: Opcode, code: u32) -> Self {
        Self { opcode, operand: code as u64 }
    }

    /// What the operation does.
    pub const fn opcode(self) -> Opcode {
        self.opcode
    }

    /// The canonical value of a `Push`, the function of an `Accel`, or an error code.
    pub const fn operand(self) -> u64 {
        self.operand
    }
}

impl From<Opcode> for Operation {
    fn from(opcode: Opcode) -> Self {
        Self { opcode, operand: 0 }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.opcode.has_immediate() {
            write!(f, "{}({})", self.opcode, self.operand)
        } else {
            self.opcode.fmt(f)
        }
    }
}
