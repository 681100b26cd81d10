//! Reads and checks the arguments of one instruction.

use septet_core::{Digest, MODULUS};

use crate::{
    AssemblyError, ErrorKind,
    error::Result,
    scope::{Role, Scope},
    syntax::{Argument, ArgumentKind, Name, Radix, Span, Value},
};

/// The values that an immediate may have, and how it may be written.
#[derive(Clone, Copy)]
pub(super) struct Immediate {
    min: u64,
    max: u64,
    radixes: &'static [Radix],
    may_be_constant: bool,
    is_divisor: bool,
}

impl Immediate {
    pub const ELEMENT: Self =
        Self { radixes: &[Radix::Decimal, Radix::Hex], ..Self::small(0, MODULUS - 1) };

    pub const U32: Self = Self {
        radixes: &[Radix::Decimal, Radix::Hex, Radix::Binary],
        ..Self::small(0, u32::MAX as u64)
    };

    /// A decimal number or a constant.
    pub const fn small(min: u64, max: u64) -> Self {
        Self { min, max, radixes: &[Radix::Decimal], may_be_constant: true, is_divisor: false }
    }

    /// A decimal number.
    pub const fn index(min: u64, max: u64) -> Self {
        Self { may_be_constant: false, ..Self::small(min, max) }
    }

    pub const fn divisor(self) -> Self {
        Self { is_divisor: true, ..self }
    }

    pub const fn at_least(self, min: u64) -> Self {
        Self { min, ..self }
    }

    fn allows(self, value: Value<'_>) -> bool {
        match value {
            Value::Number(_, radix) => self.radixes.contains(&radix),
            Value::Constant(_) => self.may_be_constant,
        }
    }

    fn describe(self) -> String {
        let notation = match self.radixes {
            [_] => "decimal ",
            [_, _] => "decimal or hex ",
            _ => "",
        };
        let constant = if self.may_be_constant { " or a constant" } else { "" };
        format!("a {notation}number{constant} from {} to {}", self.min, self.max)
    }
}

pub(super) struct Arguments<'a> {
    scope: &'a Scope<'a>,
    /// How many locals the procedure has.
    pub locals: u16,
    instruction: &'a str,
    /// The last argument read, or the instruction's name.
    last: Span,
    unread: &'a [Argument<'a>],
}

impl<'a> Arguments<'a> {
    pub fn new(scope: &'a Scope<'a>, locals: u16, name: Name<'a>, all: &'a [Argument<'a>]) -> Self {
        Self { scope, locals, instruction: name.text, last: name.span, unread: all }
    }

    pub fn is_empty(&self) -> bool {
        self.unread.is_empty()
    }

    pub fn is_in_kernel(&self) -> bool {
        self.scope.role == Role::Kernel
    }

    /// Reads the next argument if `read` accepts it.
    fn take<T>(&mut self, read: impl FnOnce(ArgumentKind<'a>) -> Option<T>) -> Option<T> {
        let (next, rest) = self.unread.split_first()?;
        let value = read(next.kind)?;
        (self.last, self.unread) = (next.span, rest);
        Some(value)
    }

    pub fn required(&mut self, immediate: Immediate) -> Result<u64> {
        let value = self.take(|kind| match kind {
            ArgumentKind::Value(value) if immediate.allows(value) => Some(value),
            _ => None,
        });
        let value = value.ok_or_else(|| self.expected(&immediate.describe()))?;
        self.check(self.scope.value(value)?.as_int(), immediate)
    }

    pub fn optional(&mut self, immediate: Immediate) -> Result<Option<u64>> {
        if self.is_empty() { Ok(None) } else { self.required(immediate).map(Some) }
    }

    /// Checks the value of the last argument read.
    pub fn check(&self, value: u64, immediate: Immediate) -> Result<u64> {
        let Immediate { min, max, .. } = immediate;
        if value == 0 && immediate.is_divisor {
            return Err(self.error(ErrorKind::DivisionByZero));
        }
        if !(min..=max).contains(&value) {
            let instruction = self.instruction.to_owned();
            return Err(self.error(ErrorKind::OutOfRange { instruction, value, min, max }));
        }
        Ok(value)
    }

    /// Reads `err=code`. The default is zero.
    pub fn error_code(&mut self) -> Result<u32> {
        let code = self.take(|kind| match kind {
            ArgumentKind::ErrorCode(code) => Some(code),
            _ => None,
        });
        match code {
            Some(code) => Ok(self.check(self.scope.value(code)?.as_int(), Immediate::U32)? as u32),
            None if self.is_empty() => Ok(0),
            None => Err(self.expected("`err=<code>` or no argument")),
        }
    }

    pub fn word(&mut self) -> Option<Digest> {
        self.take(|kind| match kind {
            ArgumentKind::Word(word) => Some(word),
            _ => None,
        })
    }

    /// Reads a keyword, if one is next and `read` accepts it.
    pub fn keyword<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        self.take(|kind| match kind {
            ArgumentKind::Keyword(keyword) => read(keyword),
            _ => None,
        })
    }

    /// Reads one of the keywords in a table, and gives its entry.
    pub fn choice<T: Copy>(&mut self, table: &[(&str, T)]) -> Result<T> {
        let entry = self.keyword(|keyword| table.iter().find(|(name, _)| *name == keyword));
        entry.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<String> = table.iter().map(|(name, _)| format!("`{name}`")).collect();
            self.expected(&format!("one of {}", names.join(", ")))
        })
    }

    pub fn finish(self) -> Result<()> {
        let extra = || ErrorKind::ExtraArgument(self.instruction.to_owned());
        self.unread.first().map_or(Ok(()), |next| Err(self.scope.error(next.span, extra())))
    }

    /// An error at the next argument, or where it is missing.
    fn expected(&self, expected: &str) -> AssemblyError {
        let span = self.unread.first().map_or(self.last, |next| next.span);
        let (instruction, expected) = (self.instruction.to_owned(), expected.to_owned());
        self.scope.error(span, ErrorKind::BadArgument { instruction, expected })
    }

    /// An error at the last argument read.
    pub fn error(&self, kind: ErrorKind) -> AssemblyError {
        self.scope.error(self.last, kind)
    }
}
