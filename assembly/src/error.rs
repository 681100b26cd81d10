//! What can be wrong with a source.

use std::{fmt, iter, ops::Range};

use miette::{Diagnostic, LabeledSpan, SourceCode};
use septet_core::{KernelError, MODULUS, program::SourceFile};

use crate::{Excerpt, span::Span};

pub(crate) type Result<T, E = AssemblyError> = std::result::Result<T, E>;

/// A fault and its place in a source. As a [`Diagnostic`] it has a labelled span and a hint.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}:{}: {}", .0.excerpt.file(), .0.excerpt.line(), .0.excerpt.column(), .0.kind)]
pub struct AssemblyError(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    kind: ErrorKind,
    span: Span,
    excerpt: Excerpt,
}

impl AssemblyError {
    pub(crate) fn new(file: &SourceFile, span: Span, kind: ErrorKind) -> Self {
        Self(Box::new(Located { kind, span, excerpt: Excerpt::new(file, span.range()) }))
    }

    /// What is wrong.
    #[doc(hidden)]
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The file, line and column.
    pub fn excerpt(&self) -> &Excerpt {
        &self.0.excerpt
    }

    /// The bytes of that file which are at fault.
    pub fn bytes(&self) -> Range<usize> {
        self.0.span.range()
    }
}

impl Diagnostic for AssemblyError {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.kind().advice().1))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = Some(self.kind().advice().0.to_owned());
        Some(Box::new(iter::once(LabeledSpan::new_primary_with_span(label, self.excerpt().span()))))
    }
}

/// The cause of an [`AssemblyError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum ErrorKind {
    #[error("expected {expected}, found {found}")]
    Unexpected { expected: &'static str, found: String },
    #[error("this block has no `end`")]
    UnclosedBlock,
    #[error("this block is empty")]
    EmptyBlock,
    #[error("`{name}` is not a valid name")]
    InvalidName { name: String, rule: &'static str },
    #[error("`{text}` is not a valid number")]
    InvalidNumber { text: String, rule: &'static str },
    #[error("`{0}` is at or above the field modulus")]
    NotInField(String),
    #[error("unknown instruction `{name}`")]
    UnknownInstruction { name: String, similar: Option<&'static str> },
    #[error("`{found}` is from an older Miden assembly; Septet reads v0.10")]
    OlderDialect { found: String, replacement: String },
    #[error("{found} is from a newer Miden assembly; Septet reads v0.10")]
    NewerDialect { found: String, hint: &'static str },
    #[error("`{instruction}` needs {expected}")]
    BadArgument { instruction: String, expected: String },
    #[error("too many arguments for `{0}`")]
    ExtraArgument(String),
    #[error("{value} is out of range for `{instruction}`")]
    OutOfRange { instruction: String, value: u64, min: u64, max: u64 },
    #[error("division by zero")]
    DivisionByZero,
    #[error("there is no local {index}: the procedure declares {count}")]
    UndefinedLocal { index: u64, count: u16 },
    #[error("undefined constant `{0}`")]
    UndefinedConstant(String),
    #[error("undefined procedure `{0}`")]
    UndefinedProcedure(String),
    #[error("`{0}` is defined twice")]
    Duplicate(String),
    #[error("no module is imported as `{0}`")]
    NotImported(String),
    #[error("no library has a module `{0}`")]
    UnknownModule(String),
    #[error("`{0}` is a module of Miden v0.10.5 that Septet does not have")]
    AbsentModule(String),
    #[error("two libraries have different modules `{0}`")]
    AmbiguousModule(String),
    #[error("`{module}` exports no procedure `{name}`")]
    NotExported { module: String, name: String },
    #[error("recursion: {0}")]
    Recursion(String),
    #[error("the program has no `begin` block")]
    MissingEntry,
    #[error("{what} is not allowed {place}")]
    Misplaced { what: &'static str, place: &'static str, hint: &'static str },
    #[error("`{0}` is not a procedure of the kernel")]
    NotInKernel(String),
    #[error(transparent)]
    Kernel(KernelError),
    #[error("the limit of {limit} {what} is exceeded")]
    LimitExceeded { what: &'static str, limit: u64 },
}

impl ErrorKind {
    /// The label for the marked bytes, and the hint.
    fn advice(&self) -> (&'static str, String) {
        use ErrorKind::*;
        let (label, hint): (_, &str) = match self {
            Unexpected { expected, .. } => ("unexpected", &format!("write {expected} here")),
            UnclosedBlock => (
                "opened here",
                "close every `begin`, `proc`, `export`, `if`, `while` and `repeat` with `end`",
            ),
            EmptyBlock => ("no instruction follows", "write `nop` in a block that does nothing"),
            InvalidName { rule, .. } | InvalidNumber { rule, .. } => ("invalid", rule),
            NotInField(_) => ("too large", &format!("the largest element is {}", MODULUS - 1)),
            UnknownInstruction { similar: Some(name), .. } => {
                ("not an instruction", &format!("did you mean `{name}`?"))
            }
            UnknownInstruction { .. } => {
                ("not an instruction", "to run a procedure, write `exec.` before its name")
            }
            OlderDialect { replacement, .. } => ("not in v0.10", &format!("write `{replacement}`")),
            NewerDialect { hint, .. } => ("not in v0.10", hint),
            BadArgument { expected, .. } => {
                ("wrong or missing argument", &format!("write a dot, then {expected}"))
            }
            ExtraArgument(_) => ("one too many", "remove it, or put it on the stack with `push`"),
            OutOfRange { min, max, .. } => {
                ("out of range", &format!("use a value from {min} to {max}"))
            }
            DivisionByZero => ("the divisor is zero", "divide by another value"),
            UndefinedLocal { .. } => {
                ("not declared", "`proc.name.2` declares locals 0 and 1; `begin` has none")
            }
            UndefinedConstant(name) => (
                "not defined",
                &format!("write `const.{name}=<value>`, above any constant that uses it"),
            ),
            UndefinedProcedure(_) => {
                ("not defined", "define it with `proc`, or name its module: `module::name`")
            }
            Duplicate(_) => ("second definition", "rename or remove one of the two"),
            NotImported(name) => {
                ("unknown module", &format!("import it first: `use.<library>::{name}`"))
            }
            UnknownModule(_) => ("not found", "check the path, and that its library is linked"),
            AbsentModule(_) => {
                ("not available", "write the procedures that you need in a library of your own")
            }
            AmbiguousModule(_) => ("ambiguous", "link only one of the two libraries"),
            NotExported { .. } => {
                ("not exported", "only a procedure declared with `export` is visible elsewhere")
            }
            Recursion(_) => (
                "closes the cycle",
                "a procedure's hash covers its callees; use `while.true` or `dynexec` instead",
            ),
            MissingEntry => ("the file ends here", "a program runs from `begin` to its `end`"),
            Misplaced { hint, .. } => ("not allowed here", hint),
            NotInKernel(_) => {
                ("not in the kernel", "`syscall` reaches only what the program's kernel exports")
            }
            Kernel(_) => ("in this kernel", "export fewer procedures"),
            LimitExceeded { .. } => (
                "exceeded here",
                "make the code smaller or flatter, as with `while.true` in place of a long `repeat`",
            ),
        };
        (label, hint.to_owned())
    }
}

/// A user's text as a message may quote it: short, and without control characters.
pub(crate) fn quote(text: &str) -> String {
    const MAX_CHARACTERS: usize = 120;
    let mut quoted = String::new();
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == MAX_CHARACTERS => return quoted + "…",
            '"' | '\'' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted
}
