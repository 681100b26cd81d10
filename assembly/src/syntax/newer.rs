//! Answers to syntax that was written for a newer Miden assembly than v0.10.

use super::{Span, tokens};
use crate::{AssemblyError, ErrorKind, Source};

/// Replaces the parser's error if the tokens around it are newer syntax.
pub(super) fn explain(source: &Source, error: AssemblyError) -> AssemblyError {
    if !matches!(error.kind(), ErrorKind::Unexpected { .. }) {
        return error;
    }
    let text = |span: Span| &source.text()[span.range()];
    let mut previous = "";
    let at = tokens(source).filter(|&span| !text(span).starts_with('#')).find(|&span| {
        let reached = span.range() == error.bytes();
        if !reached {
            previous = text(span);
        }
        reached
    });
    match at.and_then(|span| Some((span, newer_syntax(previous, text(span))?))) {
        Some((span, (found, hint))) => {
            source.error(span, ErrorKind::NewerDialect { found: found.to_owned(), hint })
        }
        None => error,
    }
}

/// What a refused token is part of, and a hint.
fn newer_syntax(previous: &str, token: &str) -> Option<(&'static str, &'static str)> {
    let is_name = token.starts_with(|c: char| c.is_alphabetic() || c == '_');
    Some(match (previous, token) {
        ("use", _) if is_name => ("`use` without a dot", "write it like `use.std::sys`"),
        ("const", _) if is_name => ("`const` without a dot", "write it like `const.NAME=1`"),
        ("proc", _) if is_name => {
            ("`proc` without a dot", "write `proc.name`, or `proc.name.2` for two words of locals")
        }
        (_, "pub") => ("`pub`", "write `export.name` for `pub proc name`"),
        (_, "@") => ("an attribute", "remove it; `proc.name.2` declares two words of locals"),
        (_, "type" | "enum") => ("a type declaration", "remove it; values in v0.10 have no types"),
        (_, "adv_map") => ("`adv_map`", "put the entry in the `advice_map` of the inputs"),
        ("event", "(") | ("=", "event") => ("a named event", "give it a number, as in `emit.1`"),
        ("word", "(") | ("=", "word") | ("=" | ".", "[") => {
            ("this way to write a word", "push its elements, as in `push.1.2.3.4`")
        }
        ("=", _) if token.starts_with('"') => {
            ("an error message", "give the error a number, as in `assert.err=1`")
        }
        _ => return None,
    })
}
