//! Parses a constant's expression into postfix order.

use super::{Operator, Radix, Span, Term, Value, cursor::Cursor, lexer::Token};
use crate::{ErrorKind, error::Result};

impl Operator {
    fn of(token: Token) -> Option<Self> {
        Some(match token {
            Token::Plus => Self::Add,
            Token::Minus => Self::Subtract,
            Token::Star => Self::Multiply,
            Token::Slash => Self::Divide,
            Token::Slashes => Self::Quotient,
            _ => return None,
        })
    }

    fn precedence(self) -> u8 {
        match self {
            Self::Add | Self::Subtract => 0,
            Self::Multiply | Self::Divide | Self::Quotient => 1,
        }
    }
}

impl<'a> Cursor<'a> {
    /// The shunting-yard algorithm.
    pub fn expression(&mut self) -> Result<Vec<Term<'a>>> {
        let mut terms = Vec::new();
        let mut waiting: Vec<(Operator, Span)> = Vec::new();
        // For each open parenthesis, how many operators wait outside it.
        let mut parentheses: Vec<usize> = Vec::new();
        let term = |(operator, span)| Term::Operator(operator, span);
        loop {
            while self.accept(Token::Open) {
                parentheses.push(waiting.len());
            }
            terms.push(Term::Value(self.operand()?));
            while let Some(outside) = parentheses.pop_if(|_| self.accept(Token::Close)) {
                terms.extend(waiting.drain(outside..).rev().map(term));
            }
            let Some(operator) = Operator::of(self.token) else { break };
            let outside = parentheses.last().copied().unwrap_or(0);
            while waiting.len() > outside
                && let Some(earlier) =
                    waiting.pop_if(|(earlier, _)| earlier.precedence() >= operator.precedence())
            {
                terms.push(term(earlier));
            }
            waiting.push((operator, self.advance().span));
        }
        if !parentheses.is_empty() {
            return Err(self.unexpected("an operator or `)`"));
        }
        terms.extend(waiting.into_iter().rev().map(term));
        Ok(terms)
    }

    fn operand(&mut self) -> Result<Value<'a>> {
        let (span, text) = (self.span, self.text());
        match self.value()? {
            Value::Number(_, Radix::Binary) => {
                let rule = "a constant is written in decimal or hex";
                let kind = ErrorKind::InvalidNumber { text: text.to_owned(), rule };
                Err(self.source.error(span, kind))
            }
            value => Ok(value),
        }
    }
}
