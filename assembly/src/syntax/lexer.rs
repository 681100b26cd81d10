//! Text to tokens.

use logos::{Lexer, Logos};

use super::Span;
use crate::Source;

// Without optimisation, logos recurses on skipped tokens and on loops over non-ASCII characters.
// So white space is a token, and callbacks find the ends of comments and quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
pub(super) enum Token {
    #[regex(r"[ \t\r\n]+")]
    #[regex(r"[\s\x{feff}&&[^ \t\r\n]]")]
    Space,
    #[token("#", rest_of_line)]
    Comment,
    #[token("#!", rest_of_line)]
    DocComment,
    #[regex("[a-z_][A-Za-z0-9_]*")]
    Identifier,
    #[regex("[A-Z][A-Za-z0-9_]*")]
    Constant,
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number,
    /// Runs to the closing quote, or to the end of the line if there is none.
    #[token("\"", rest_of_quote)]
    Quoted,
    #[token(".")]
    Dot,
    #[token("::")]
    Colons,
    #[token("->")]
    Arrow,
    #[token("=")]
    Equals,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    Slashes,
    /// A character that starts no token.
    Stray,
    EndOfFile,
}

fn rest_of_line(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

fn rest_of_quote(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    let end = rest.find(['"', '\n', '\r']).unwrap_or(rest.len());
    lexer.bump(end + usize::from(rest[end..].starts_with('"')));
}

/// Every token and comment of a source, in order. Only white space lies between them.
pub fn tokens(source: &Source) -> impl Iterator<Item = Span> {
    let tokens = Token::lexer(source.text()).spanned();
    tokens
        .filter(|(token, _)| *token != Ok(Token::Space))
        .map(|(_, bytes)| Span { start: bytes.start as u32, end: bytes.end as u32 })
}

/// Whether the text can name a module or a library.
pub(crate) fn is_identifier(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Identifier)) && lexer.remainder().is_empty()
}
