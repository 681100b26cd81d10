//! Finds the tests in a source, and what each expects.

use septet::{
    AssemblyLimits, Source,
    tools::syntax::{self, ItemKind},
};

use crate::error::Error;

pub struct Case<'a> {
    pub name: &'a str,
    pub line: usize,
    /// If the test should fail, the text that its error must mention, which may be empty.
    pub expected_failure: Option<String>,
}

pub fn find(source: &Source) -> Result<Vec<Case<'_>>, Error> {
    let module = syntax::parse(source, &AssemblyLimits::default())?;
    let mut cases = Vec::new();
    let (mut line, mut counted) = (1, 0);
    for item in &module.items {
        let ItemKind::Procedure(procedure) = &item.kind else { continue };
        let name = procedure.name.text;
        if !name.starts_with("test_") {
            continue;
        }
        line += source.text()[counted..item.span.range().start].matches('\n').count();
        counted = item.span.range().start;

        // The parser gives a comment on the first line to the module, even right above a test.
        let above = module.docs.as_ref().filter(|docs| docs.split('\n').count() + 1 == line);
        let docs = item.docs.as_ref().or(above).map_or("", String::as_str);
        let expected_failure = expected_failure(docs).map_err(|problem| {
            Error::Failed(format!("{}:{line}: above `{name}`, {problem}", source.name()))
        })?;
        cases.push(Case { name, line, expected_failure });
    }
    Ok(cases)
}

fn expected_failure(docs: &str) -> Result<Option<String>, &'static str> {
    match docs.lines().find_map(|line| line.trim().strip_prefix("should_fail")) {
        None => Ok(None),
        Some("") => Ok(Some(String::new())),
        Some(rest) => match rest.trim_start().strip_prefix(':') {
            Some(text) => Ok(Some(text.trim().to_owned())),
            None => Err("write `#! should_fail` or `#! should_fail: TEXT`"),
        },
    }
}

/// Whether `text` is in `message` with its numbers whole: `code 1` is not in `code 12`.
pub fn mentions(message: &str, text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let splits_number =
        |at: usize| message[..at].ends_with(is_digit) && message[at..].starts_with(is_digit);
    message.match_indices(text).any(|(at, _)| !splits_number(at) && !splits_number(at + text.len()))
}
