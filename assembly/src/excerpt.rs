//! The piece of a source that a message shows.

use std::{ops::Range, sync::Arc};

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use septet_core::program::SourceFile;

/// The most characters shown before, in and after the marked bytes.
const REACH: usize = 100;

/// Some marked bytes and the rest of their line, as source code for a `miette` report.
///
/// A long line is cut and control characters are replaced, so any file prints safely.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    file: Arc<str>,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    /// Marks `bytes` of `file`, or the end of the file if it has no such bytes.
    #[doc(hidden)]
    pub fn new(file: &SourceFile, bytes: Range<usize>) -> Self {
        let text = &*file.text;
        let bytes = if text.get(bytes.clone()).is_some() { bytes } else { text.len()..text.len() };
        let line_start = text[..bytes.start].rfind('\n').map_or(0, |newline| newline + 1);
        let rest = &text[bytes.start..];
        let rest = rest[..rest.find('\n').unwrap_or(rest.len())].trim_end_matches('\r');
        let (marked, after) = rest.split_at(bytes.len().min(rest.len()));
        let before = &text[line_start..bytes.start];
        let column = before.chars().count();

        let mut shown: String =
            before.chars().skip(column.saturating_sub(REACH)).map(printable).collect();
        let start = shown.len();
        shown.extend(marked.chars().take(REACH).map(printable));
        let end = shown.len();
        shown.extend(after.chars().take(REACH).map(printable));
        // A mark at the very end needs a character to stand under.
        shown.push_str(" \n");

        Self {
            file: file.name.chars().map(printable).collect::<String>().into(),
            line: 1 + text[..line_start].matches('\n').count(),
            column: 1 + column,
            text: shown,
            marked: start..end,
        }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of the first marked byte, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Where a label for the marked bytes belongs.
    #[doc(hidden)]
    pub fn span(&self) -> SourceSpan {
        self.marked.clone().into()
    }
}

fn printable(character: char) -> char {
    match character {
        '\t' | '\r' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.file.to_string(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.line - 1,
            self.column - 1,
            1,
        )))
    }
}
