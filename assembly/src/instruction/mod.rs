//! The instructions without control flow: their arguments, and the operations that they become.
//!
//! Each family has one table of rules. Stacks in comments have their top first.

mod arguments;
mod bits;
mod code;
mod crypto;
mod field;
mod host;
mod memory;
mod stack;
mod u32s;

use std::{collections::HashMap, sync::LazyLock};

use arguments::{Arguments, Immediate};
pub(crate) use code::{Code, Step};
pub(crate) use memory::move_frame;
use septet_core::{Opcode, Operation};

use crate::{
    ErrorKind, dialect,
    error::{Result, quote},
    scope::{Role, Scope},
    syntax::{Argument, Invocation, Name, Procedure, Span, StatementKind},
};

/// How an instruction reads its arguments, and what it becomes.
#[derive(Clone, Copy)]
enum Rule {
    /// No argument.
    Fixed(&'static [Opcode]),
    /// No argument.
    Built(fn(&mut Code)),
    /// An optional `.err=`, which its assertions carry.
    Checked(&'static [Opcode]),
    /// An optional immediate, which is pushed first.
    Operand(Immediate, &'static [Opcode]),
    /// An optional immediate.
    Optional(Immediate, fn(&mut Code, Option<u64>)),
    /// One immediate.
    Required(Immediate, fn(&mut Code, u64)),
    /// Anything else.
    Custom(fn(&mut Code, &mut Arguments<'_>) -> Result<()>),
}

type Table = &'static [(&'static str, Rule)];

const TABLES: [Table; 7] = [
    field::RULES,
    u32s::RULES,
    bits::RULES,
    stack::RULES,
    memory::RULES,
    crypto::RULES,
    host::RULES,
];

/// The instructions that the parser knows by name.
const CONTROL: [&str; 11] = [
    "if", "else", "while", "repeat", "end", "exec", "call", "syscall", "procref", "dynexec",
    "dyncall",
];

static RULES: LazyLock<HashMap<&str, Rule>> =
    LazyLock::new(|| TABLES.into_iter().flatten().copied().collect());

/// Every word with which a statement can start.
pub fn instruction_names() -> impl Iterator<Item = &'static str> {
    TABLES.into_iter().flatten().map(|&(name, _)| name).chain(CONTROL)
}

/// Checks every instruction of a module, whether or not a program reaches it.
pub(crate) fn check_bodies(scope: &Scope<'_>) -> Result<()> {
    let mut discarded = Code::default();
    for procedure in scope.callables.iter().filter_map(|&item| scope.procedure(item)) {
        for statement in &procedure.body {
            match &statement.kind {
                StatementKind::Instruction(name, arguments) => {
                    expand(scope, procedure, *name, arguments, &mut discarded)?;
                    discarded.drain();
                }
                StatementKind::Repeat(count) => {
                    repeat_count(scope, procedure, count)?;
                }
                StatementKind::Invoke(Invocation::Call | Invocation::SysCall, _)
                | StatementKind::DynCall
                    if scope.role == Role::Kernel =>
                {
                    let (what, place) = ("a change of context", "in a kernel");
                    let hint = "use `exec` or `dynexec`";
                    let kind = ErrorKind::Misplaced { what, place, hint };
                    return Err(scope.error(statement.span, kind));
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// Checks an instruction of `procedure` and appends what it becomes to `code`.
pub(crate) fn expand(
    scope: &Scope<'_>,
    procedure: &Procedure<'_>,
    name: Name<'_>,
    arguments: &[Argument<'_>],
    code: &mut Code,
) -> Result<()> {
    apply_rule(scope, procedure, name, arguments, code).map_err(|error| {
        let end = arguments.last().map_or(name.span, |last| last.span).end;
        let span = Span { end, ..name.span };
        let answer = dialect::instruction(&scope.source.text()[span.range()]);
        answer.map_or(error, |kind| scope.error(span, kind))
    })
}

fn apply_rule(
    scope: &Scope<'_>,
    procedure: &Procedure<'_>,
    name: Name<'_>,
    arguments: &[Argument<'_>],
    code: &mut Code,
) -> Result<()> {
    let Some(&rule) = RULES.get(name.text) else {
        let (similar, text) = (similar_name(name.text), quote(name.text));
        return Err(scope.error(name.span, ErrorKind::UnknownInstruction { name: text, similar }));
    };
    let mut arguments = Arguments::new(scope, procedure.locals, name, arguments);
    match rule {
        Rule::Fixed(opcodes) => code.ops(opcodes),
        Rule::Built(build) => build(code),
        Rule::Checked(opcodes) => {
            let error_code = arguments.error_code()?;
            for &opcode in opcodes {
                let asserts =
                    matches!(opcode, Opcode::Assert | Opcode::U32Assert2 | Opcode::MpVerify);
                code.operation(Operation::with_error_code(
                    opcode,
                    if asserts { error_code } else { 0 },
                ));
            }
        }
        Rule::Operand(immediate, opcodes) => {
            code.push_if_given(arguments.optional(immediate)?);
            code.ops(opcodes);
        }
        Rule::Optional(immediate, build) => build(code, arguments.optional(immediate)?),
        Rule::Required(immediate, build) => build(code, arguments.required(immediate)?),
        Rule::Custom(build) => build(code, &mut arguments)?,
    }
    arguments.finish()
}

/// Checks the argument of a `repeat`.
pub(crate) fn repeat_count(
    scope: &Scope<'_>,
    procedure: &Procedure<'_>,
    count: &Argument<'_>,
) -> Result<u64> {
    let name = Name { text: "repeat", span: count.span };
    Arguments::new(scope, procedure.locals, name, std::slice::from_ref(count))
        .required(Immediate::small(1, u32::MAX.into()))
}

/// The instruction that a misspelt name most likely means.
fn similar_name(name: &str) -> Option<&'static str> {
    const LONGEST_NAME: usize = 32;
    const LEAST_SIMILARITY: f64 = 0.6;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let name = name.to_lowercase();
    instruction_names()
        .map(|known| (strsim::normalized_damerau_levenshtein(&name, known), known))
        .filter(|&(similarity, _)| similarity >= LEAST_SIMILARITY)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, known)| known)
}
