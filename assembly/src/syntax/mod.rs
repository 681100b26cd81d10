//! The syntax tree: what a source says, before any name is looked up.
//!
//! Nothing in it is recursive, so no source can overflow the stack of code that walks or drops
//! it. A body lists its statements in source order, with markers where blocks open and close, and
//! an expression lists its terms in postfix order.

mod body;
mod cursor;
mod expression;
mod items;
mod lexer;
mod literal;
mod newer;

pub(crate) use lexer::is_identifier;
pub use lexer::tokens;
use septet_core::{Digest, Felt};

pub use crate::span::Span;
use crate::{AssemblyError, Limits, Source};

/// Parses a program, a library module or a kernel.
pub fn parse<'a>(source: &'a Source, limits: &Limits) -> Result<Module<'a>, AssemblyError> {
    cursor::Cursor::new(source, limits)?.module().map_err(|error| newer::explain(source, error))
}

/// One file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module<'a> {
    /// The `#!` comment that starts on the first line, without its markers.
    pub docs: Option<String>,
    /// The declarations, in order.
    pub items: Vec<Item<'a>>,
    /// Every comment of either kind, in order.
    pub comments: Vec<Span>,
}

impl<'a> Module<'a> {
    /// The procedures that other modules may use, each with the name that it has there.
    pub fn exports(&self) -> impl Iterator<Item = (&'a str, &Item<'a>)> {
        self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Procedure(Procedure { name, exported: true, .. })
            | ItemKind::Reexport { name, .. } => Some((name.text, item)),
            _ => None,
        })
    }
}

/// A declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item<'a> {
    /// From its keyword to its last token.
    pub span: Span,
    /// The `#!` comment before it, without its markers.
    pub docs: Option<String>,
    /// What it declares.
    pub kind: ItemKind<'a>,
}

/// The kinds of declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ItemKind<'a> {
    /// `use.a::b` or `use.a::b->name`
    Import {
        /// At least two names.
        path: Vec<Name<'a>>,
        /// What this module calls it.
        name: Name<'a>,
    },
    /// `const.NAME=1+2`
    Constant {
        /// Its name.
        name: Name<'a>,
        /// Its expression, in postfix order.
        terms: Vec<Term<'a>>,
    },
    /// `proc.name … end` or `export.name … end`
    Procedure(Procedure<'a>),
    /// `export.module::name` or `export.module::other->name`
    Reexport {
        /// The procedure in another module.
        target: Target<'a>,
        /// The name under which this module exports it.
        name: Name<'a>,
    },
    /// `begin … end`, as a procedure that is named by its keyword.
    Entry(Procedure<'a>),
}

/// An identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name<'a> {
    /// Its text, without any quotes.
    pub text: &'a str,
    /// Its bytes, with any quotes.
    pub span: Span,
}

/// A named body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Procedure<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// Whether it is declared with `export`.
    pub exported: bool,
    /// How many words of local memory it has.
    pub locals: u16,
    /// What stands before its own `end`. Every block in it is closed.
    pub body: Vec<Statement<'a>>,
}

/// An instruction, or the edge of a block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement<'a> {
    /// Its keyword and arguments.
    pub span: Span,
    /// What it says.
    pub kind: StatementKind<'a>,
}

/// The kinds of statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StatementKind<'a> {
    /// `name.argument.argument`. The parser does not know which names exist.
    Instruction(Name<'a>, Vec<Argument<'a>>),
    /// An instruction that names a procedure.
    Invoke(Invocation, Target<'a>),
    /// `dynexec`
    DynExec,
    /// `dyncall`
    DynCall,
    /// Opens `if.true` or `if.false`.
    If(bool),
    /// Opens the second branch of the innermost block, which is an `if`.
    Else,
    /// Opens `while.true`.
    While,
    /// Opens `repeat.count`.
    Repeat(Argument<'a>),
    /// Closes the innermost block.
    End,
}

/// What is done with a named procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invocation {
    /// `exec`
    Exec,
    /// `call`
    Call,
    /// `syscall`
    SysCall,
    /// `procref`
    ProcRef,
}

/// A reference to a procedure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target<'a> {
    /// The whole reference.
    pub span: Span,
    /// How it finds the procedure.
    pub kind: TargetKind<'a>,
}

/// The ways to refer to a procedure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TargetKind<'a> {
    /// `name`
    Local(Name<'a>),
    /// `module::name`
    Imported(Name<'a>, Name<'a>),
    /// `::library::module::name`
    Absolute(Vec<Name<'a>>, Name<'a>),
    /// `0x` and 64 digits.
    Hash(Digest),
}

/// What follows a dot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Argument<'a> {
    /// Its bytes, without the dot.
    pub span: Span,
    /// What it says.
    pub kind: ArgumentKind<'a>,
}

/// The kinds of argument.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ArgumentKind<'a> {
    /// A number or a constant.
    Value(Value<'a>),
    /// `0x` and 64 digits: four elements.
    Word(Digest),
    /// A lower-case word, like `stack` in `debug.stack`.
    Keyword(&'a str),
    /// `err=code`
    ErrorCode(Value<'a>),
}

/// One field element.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Written out.
    Number(Felt, Radix),
    /// Named.
    Constant(Name<'a>),
}

/// How a number is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// `0b101`
    Binary,
    /// `5`
    Decimal,
    /// `0x05`
    Hex,
}

/// A step of an expression in postfix order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Term<'a> {
    /// Pushes a value.
    Value(Value<'a>),
    /// Combines the last two values.
    Operator(Operator, Span),
}

/// The operators of constant expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, in the field.
    Divide,
    /// `//`, on integers.
    Quotient,
}

/// The names of a path, joined by `::`.
pub(crate) fn join_path(path: &[Name<'_>]) -> String {
    path.iter().map(|name| name.text).collect::<Vec<_>>().join("::")
}
