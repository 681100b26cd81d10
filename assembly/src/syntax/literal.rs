//! Parses numbers, names and references to procedures.

use septet_core::{Digest, DigestError, Felt, canonical};

use super::{Name, Radix, Target, TargetKind, Value, cursor::Cursor, lexer::Token};
use crate::{
    AssemblyError, ErrorKind,
    error::{Result, quote},
};

/// The length of `0x` and the digits of four elements.
const WORD_LENGTH: usize = 66;

impl<'a> Cursor<'a> {
    pub fn value(&mut self) -> Result<Value<'a>> {
        match self.token {
            Token::Number => self.number().map(|(value, radix)| Value::Number(value, radix)),
            Token::Constant => self.constant_name().map(Value::Constant),
            _ => Err(self.unexpected("a number or a constant")),
        }
    }

    pub fn number(&mut self) -> Result<(Felt, Radix)> {
        let text = self.text();
        let (radix, base, digits) = match text.split_at_checked(2) {
            Some(("0x", digits)) => (Radix::Hex, 16, digits),
            Some(("0b", digits)) => (Radix::Binary, 2, digits),
            _ => (Radix::Decimal, 10, text),
        };
        let (length_fits, rule) = match radix {
            Radix::Hex => (
                matches!(digits.len(), 2..=16) && digits.len() % 2 == 0,
                "a hex number has an even number of digits, at most 16; a whole word has 64",
            ),
            Radix::Binary => {
                (matches!(digits.len(), 1..=32), "a binary number has 1 to 32 zeros and ones")
            }
            Radix::Decimal => (true, "a number is decimal, or starts with `0x` or `0b`"),
        };
        if !length_fits || !digits.chars().all(|digit| digit.is_digit(base)) {
            return Err(self.error(ErrorKind::InvalidNumber { text: quote(text), rule }));
        }
        let value = u64::from_str_radix(digits, base).ok().and_then(canonical);
        let value = value.ok_or_else(|| self.error(ErrorKind::NotInField(quote(text))))?;
        self.advance();
        Ok((value, radix))
    }

    pub fn at_word(&self) -> bool {
        let text = self.text();
        self.token == Token::Number && text.len() == WORD_LENGTH && text.starts_with("0x")
    }

    pub fn word(&mut self) -> Result<Digest> {
        let text = quote(self.text());
        let rule = "a word or a hash is `0x` and 64 hex digits";
        match self.text().parse() {
            Ok(word) if self.at_word() => {
                self.advance();
                Ok(word)
            }
            Err(DigestError::NotCanonical(_)) => Err(self.error(ErrorKind::NotInField(text))),
            _ => Err(self.error(ErrorKind::InvalidNumber { text, rule })),
        }
    }

    pub fn constant_name(&mut self) -> Result<Name<'a>> {
        let is_word = matches!(self.token, Token::Constant | Token::Identifier);
        if is_word && self.text().contains(char::is_lowercase) {
            return Err(self.invalid_name("a constant's name has capitals, digits and `_` only"));
        }
        self.expect(Token::Constant, "the name of a constant")
    }

    pub fn procedure_name(&mut self) -> Result<Name<'a>> {
        match self.token {
            Token::Quoted => self.quoted_name(),
            Token::Constant | Token::Number => Err(self
                .invalid_name("a procedure's name starts with a lower-case letter, or is quoted")),
            _ => self.expect(Token::Identifier, "the name of a procedure"),
        }
    }

    fn quoted_name(&mut self) -> Result<Name<'a>> {
        let Some(text) = self.text()[1..].strip_suffix('"') else {
            return Err(self.invalid_name("close the quote on the same line"));
        };
        if text.is_empty() || !text.chars().all(|c| c.is_alphanumeric() || "_$-!?<>:.".contains(c))
        {
            return Err(self.invalid_name("a quoted name has letters, digits and `_$-!?<>:.`"));
        }
        Ok(Name { text, span: self.advance().span })
    }

    fn invalid_name(&self, rule: &'static str) -> AssemblyError {
        self.error(ErrorKind::InvalidName { name: quote(self.text()), rule })
    }

    pub fn target(&mut self) -> Result<Target<'a>> {
        let first = self.span;
        if self.token == Token::Number && self.text().starts_with("0x") {
            return Ok(Target { span: first, kind: TargetKind::Hash(self.word()?) });
        }
        let absolute = self.accept(Token::Colons);
        let mut path = Vec::new();
        let name = loop {
            let is_bare = self.token == Token::Identifier;
            let name = self.procedure_name()?;
            if !(is_bare && self.accept(Token::Colons)) {
                break name;
            }
            path.push(name);
        };
        let span = self.since(first);
        let kind = match (absolute, path.as_slice()) {
            (false, []) => TargetKind::Local(name),
            (false, &[module]) => TargetKind::Imported(module, name),
            (true, [_, ..]) => TargetKind::Absolute(path, name),
            _ => {
                let name = quote(&self.source.text()[span.range()]);
                let rule = "write `name`, `module::name` or `::library::module::name`";
                return Err(self.source.error(span, ErrorKind::InvalidName { name, rule }));
            }
        };
        Ok(Target { span, kind })
    }
}
