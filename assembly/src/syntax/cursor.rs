//! The parser's place among the tokens.

use logos::{Lexer, Logos};

use super::{Name, Span, lexer::Token};
use crate::{
    AssemblyError, ErrorKind, Limits, Source,
    error::{Result, quote},
};

/// Looks one token ahead, past white space and plain comments.
pub(super) struct Cursor<'a> {
    pub source: &'a Source,
    pub max_nesting: u32,
    pub token: Token,
    pub span: Span,
    pub comments: Vec<Span>,
    lexer: Lexer<'a, Token>,
    previous_end: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, limits: &Limits) -> Result<Self> {
        if source.text().len() > limits.source_bytes as usize {
            let limit = limits.source_bytes.into();
            let kind = ErrorKind::LimitExceeded { what: "bytes of source", limit };
            return Err(source.error(Span::default(), kind));
        }
        let mut cursor = Self {
            source,
            max_nesting: limits.nesting,
            token: Token::Space,
            span: Span::default(),
            comments: Vec::new(),
            lexer: Token::lexer(source.text()),
            previous_end: 0,
        };
        cursor.advance();
        Ok(cursor)
    }

    /// The text of the next token.
    pub fn text(&self) -> &'a str {
        &self.source.text()[self.span.range()]
    }

    /// Consumes the next token.
    pub fn advance(&mut self) -> Name<'a> {
        let consumed = Name { text: self.text(), span: self.span };
        self.previous_end = self.span.end;
        while let Some(token) = self.lexer.next() {
            let bytes = self.lexer.span();
            self.span = Span { start: bytes.start as u32, end: bytes.end as u32 };
            self.token = token.unwrap_or(Token::Stray);
            if matches!(self.token, Token::Comment | Token::DocComment) {
                self.comments.push(self.span);
            }
            if !matches!(self.token, Token::Space | Token::Comment) {
                return consumed;
            }
        }
        self.token = Token::EndOfFile;
        self.span = Span { start: self.previous_end, end: self.previous_end };
        consumed
    }

    /// Consumes the next token if it is `token`.
    pub fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: Token, expected: &'static str) -> Result<Name<'a>> {
        if self.token == token { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// From the start of `first` to the end of the last consumed token.
    pub fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.previous_end }
    }

    pub fn unexpected(&self, expected: &'static str) -> AssemblyError {
        let found = match self.token {
            Token::EndOfFile => "the end of the file".to_owned(),
            _ => format!("`{}`", quote(self.text())),
        };
        self.error(ErrorKind::Unexpected { expected, found })
    }

    /// An error at the next token.
    pub fn error(&self, kind: ErrorKind) -> AssemblyError {
        self.source.error(self.span, kind)
    }
}
