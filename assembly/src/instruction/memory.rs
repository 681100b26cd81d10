//! Memory, locals and the context.

use septet_core::{
    Felt, FieldElement,
    Opcode::{self, *},
};

use super::{Arguments, Code, Immediate, Rule::*, Table};
use crate::{ErrorKind, error::Result};

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("mem_load", Operand(Immediate::U32, &[MLoad])),
    ("mem_loadw", Operand(Immediate::U32, &[MLoadW])),
    ("mem_store", Operand(Immediate::U32, &[MStore, Drop])),
    ("mem_storew", Operand(Immediate::U32, &[MStoreW])),
    ("mem_stream", Fixed(&[MStream])),

    ("locaddr", Custom(|code, arguments| local(code, arguments, &[]))),
    ("loc_load", Custom(|code, arguments| local(code, arguments, &[MLoad]))),
    ("loc_loadw", Custom(|code, arguments| local(code, arguments, &[MLoadW]))),
    ("loc_store", Custom(|code, arguments| local(code, arguments, &[MStore, Drop]))),
    ("loc_storew", Custom(|code, arguments| local(code, arguments, &[MStoreW]))),

    ("caller", Custom(caller)),
];

pub(super) const LOCAL: Immediate = Immediate::small(0, u16::MAX as u64);

/// Makes room for a procedure's locals, or gives it back.
pub(crate) fn move_frame(code: &mut Code, words: Felt) {
    if words != Felt::ZERO {
        code.push_element(words);
        code.ops(&[FmpUpdate]);
    }
}

/// Pushes a local's address and applies `access`. The frame pointer is at the last local.
fn local(code: &mut Code, arguments: &mut Arguments<'_>, access: &[Opcode]) -> Result<()> {
    let (index, count) = (arguments.required(LOCAL)?, arguments.locals);
    if index >= count.into() {
        return Err(arguments.error(ErrorKind::UndefinedLocal { index, count }));
    }
    code.push_element(Felt::new(index + 1) - Felt::from(count));
    code.ops(&[FmpAdd]);
    code.ops(access);
    Ok(())
}

fn caller(code: &mut Code, arguments: &mut Arguments<'_>) -> Result<()> {
    if !arguments.is_in_kernel() {
        return Err(arguments.error(ErrorKind::Misplaced {
            what: "`caller`",
            place: "outside a kernel",
            hint: "only a procedure that `syscall` reaches has a caller",
        }));
    }
    code.ops(&[Caller]);
    Ok(())
}
