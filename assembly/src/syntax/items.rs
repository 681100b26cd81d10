//! Parses a module's declarations.

use super::{
    Item, ItemKind, Module, Name, Procedure, Radix, Span, TargetKind, cursor::Cursor, lexer::Token,
};
use crate::{ErrorKind, error::Result};

impl<'a> Cursor<'a> {
    pub fn module(mut self) -> Result<Module<'a>> {
        let on_first_line = !self.source.text()[..self.span.start as usize].contains('\n');
        let module_docs = if on_first_line { self.docs() } else { None };
        let mut items = Vec::new();
        loop {
            let docs = std::iter::from_fn(|| self.docs()).last();
            if self.token == Token::EndOfFile {
                return Ok(Module { docs: module_docs, items, comments: self.comments });
            }
            let first = self.span;
            let kind = self.item()?;
            items.push(Item { span: self.since(first), docs, kind });
        }
    }

    /// The doc comments on adjacent lines.
    fn docs(&mut self) -> Option<String> {
        let mut lines = Vec::new();
        while self.token == Token::DocComment {
            let comment = self.advance();
            let line = comment.text["#!".len()..].trim_end();
            lines.push(line.strip_prefix(' ').unwrap_or(line));
            let gap = Span { start: comment.span.end, end: self.span.start };
            if self.source.text()[gap.range()].matches('\n').count() > 1 {
                break;
            }
        }
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    fn item(&mut self) -> Result<ItemKind<'a>> {
        let parse_rest = match self.text() {
            "begin" => {
                let name = self.advance();
                let body = self.body(name.span)?;
                return Ok(ItemKind::Entry(Procedure { name, exported: false, locals: 0, body }));
            }
            "use" => Self::import,
            "const" => Self::constant,
            "proc" => Self::private,
            "export" => Self::export,
            _ => return Err(self.unexpected("`use`, `const`, `proc`, `export` or `begin`")),
        };
        self.advance();
        self.expect(Token::Dot, "a dot and a name")?;
        parse_rest(self)
    }

    fn import(&mut self) -> Result<ItemKind<'a>> {
        let mut path = vec![self.expect(Token::Identifier, "the name of a library")?];
        self.expect(Token::Colons, "`::` and a module of that library")?;
        let mut name = loop {
            let name = self.expect(Token::Identifier, "the name of a module")?;
            path.push(name);
            if !self.accept(Token::Colons) {
                break name;
            }
        };
        if self.accept(Token::Arrow) {
            name = self.expect(Token::Identifier, "another name for the module")?;
        }
        Ok(ItemKind::Import { path, name })
    }

    fn constant(&mut self) -> Result<ItemKind<'a>> {
        let name = self.constant_name()?;
        self.expect(Token::Equals, "`=` and a value")?;
        Ok(ItemKind::Constant { name, terms: self.expression()? })
    }

    fn private(&mut self) -> Result<ItemKind<'a>> {
        let name = self.procedure_name()?;
        self.procedure(name, false)
    }

    fn export(&mut self) -> Result<ItemKind<'a>> {
        let target = self.target()?;
        let name = match target.kind {
            TargetKind::Local(name) => return self.procedure(name, true),
            _ if self.accept(Token::Arrow) => self.procedure_name()?,
            TargetKind::Imported(_, name) | TargetKind::Absolute(_, name) => name,
            TargetKind::Hash(_) => return Err(self.unexpected("`->` and a name for the hash")),
        };
        Ok(ItemKind::Reexport { target, name })
    }

    fn procedure(&mut self, name: Name<'a>, exported: bool) -> Result<ItemKind<'a>> {
        let locals = if self.accept(Token::Dot) { self.local_count()? } else { 0 };
        let body = self.body(name.span)?;
        Ok(ItemKind::Procedure(Procedure { name, exported, locals, body }))
    }

    fn local_count(&mut self) -> Result<u16> {
        if self.token != Token::Number {
            return Err(self.unexpected("the number of locals"));
        }
        let (span, instruction) = (self.span, "proc".to_owned());
        let kind = match self.number()? {
            (count, Radix::Decimal) => match u16::try_from(count.as_int()) {
                Ok(count) => return Ok(count),
                Err(_) => {
                    let (value, max) = (count.as_int(), u16::MAX.into());
                    ErrorKind::OutOfRange { instruction, value, min: 0, max }
                }
            },
            _ => ErrorKind::BadArgument { instruction, expected: "a decimal number".to_owned() },
        };
        Err(self.source.error(span, kind))
    }
}
