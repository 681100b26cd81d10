//! Parses the statements of a procedure.

use super::{
    Argument, ArgumentKind, Invocation, Span, Statement, StatementKind, cursor::Cursor,
    lexer::Token,
};
use crate::{ErrorKind, error::Result};

struct OpenBlock {
    opener: Span,
    may_have_else: bool,
    is_empty: bool,
}

impl<'a> Cursor<'a> {
    /// Parses up to and including the `end` that matches `opener`.
    pub fn body(&mut self, opener: Span) -> Result<Vec<Statement<'a>>> {
        let mut statements = Vec::new();
        let mut outer: Vec<OpenBlock> = Vec::new();
        let mut block = OpenBlock { opener, may_have_else: false, is_empty: true };
        loop {
            if self.token == Token::EndOfFile || matches!(self.text(), "begin" | "proc" | "export")
            {
                return Err(self.source.error(block.opener, ErrorKind::UnclosedBlock));
            }
            let first = self.span;
            let kind = self.statement(block.may_have_else)?;
            let span = self.since(first);
            match kind {
                StatementKind::End if block.is_empty => {
                    return Err(self.source.error(block.opener, ErrorKind::EmptyBlock));
                }
                StatementKind::End => match outer.pop() {
                    Some(parent) => block = OpenBlock { is_empty: false, ..parent },
                    None => return Ok(statements),
                },
                StatementKind::Else => block.may_have_else = false,
                StatementKind::If(_) | StatementKind::While | StatementKind::Repeat(_) => {
                    if outer.len() >= self.max_nesting as usize {
                        let limit = self.max_nesting.into();
                        let kind = ErrorKind::LimitExceeded { what: "nested blocks", limit };
                        return Err(self.source.error(span, kind));
                    }
                    outer.push(block);
                    let may_have_else = matches!(kind, StatementKind::If(_));
                    block = OpenBlock { opener: span, may_have_else, is_empty: true };
                }
                _ => block.is_empty = false,
            }
            statements.push(Statement { span, kind });
        }
    }

    fn statement(&mut self, may_be_else: bool) -> Result<StatementKind<'a>> {
        let misplaced = |what, place, hint| ErrorKind::Misplaced { what, place, hint };
        match self.text() {
            _ if self.token == Token::DocComment => {
                let hint = "start a plain comment with `# `";
                return Err(self.error(misplaced("a doc comment", "in a body", hint)));
            }
            "use" | "const" => {
                let hint = "move it to the top of the file";
                return Err(self.error(misplaced("a declaration", "in a body", hint)));
            }
            "else" if !may_be_else => {
                let hint = "an `if` has at most one `else`, and other blocks have none";
                return Err(self.error(misplaced("`else`", "here", hint)));
            }
            _ => {}
        }
        let name = match self.token {
            Token::Constant => self.advance(),
            _ => self.expect(Token::Identifier, "an instruction or `end`")?,
        };
        Ok(match name.text {
            "if" => {
                let expected = "`.true` or `.false`";
                StatementKind::If(self.condition(&["true", "false"], expected)? == "true")
            }
            "while" => self.condition(&["true"], "`.true`").map(|_| StatementKind::While)?,
            "repeat" => {
                self.expect(Token::Dot, "a dot and a count")?;
                StatementKind::Repeat(self.argument()?)
            }
            "else" => StatementKind::Else,
            "end" => StatementKind::End,
            "exec" => self.invocation(Invocation::Exec)?,
            "call" => self.invocation(Invocation::Call)?,
            "syscall" => self.invocation(Invocation::SysCall)?,
            "procref" => self.invocation(Invocation::ProcRef)?,
            "dynexec" => StatementKind::DynExec,
            "dyncall" => StatementKind::DynCall,
            _ => {
                let mut arguments = Vec::new();
                while self.accept(Token::Dot) {
                    // Most instructions have one argument, and a source may have millions.
                    arguments.reserve_exact(arguments.is_empty().into());
                    arguments.push(self.argument()?);
                }
                StatementKind::Instruction(name, arguments)
            }
        })
    }

    fn condition(&mut self, allowed: &[&str], expected: &'static str) -> Result<&'a str> {
        self.expect(Token::Dot, expected)?;
        if !allowed.contains(&self.text()) {
            return Err(self.unexpected(expected));
        }
        Ok(self.advance().text)
    }

    fn invocation(&mut self, invocation: Invocation) -> Result<StatementKind<'a>> {
        self.expect(Token::Dot, "a dot and a procedure")?;
        Ok(StatementKind::Invoke(invocation, self.target()?))
    }

    fn argument(&mut self) -> Result<Argument<'a>> {
        let first = self.span;
        let kind = match (self.token, self.text()) {
            (Token::Identifier, "end") => return Err(self.unexpected("an argument")),
            (Token::Identifier, "err") => {
                self.advance();
                self.expect(Token::Equals, "`=` and an error code")?;
                ArgumentKind::ErrorCode(self.value()?)
            }
            (Token::Identifier, _) => ArgumentKind::Keyword(self.advance().text),
            _ if self.at_word() => ArgumentKind::Word(self.word()?),
            _ => ArgumentKind::Value(self.value()?),
        };
        Ok(Argument { span: self.since(first), kind })
    }
}
