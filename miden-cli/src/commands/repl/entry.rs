//! What was typed, and the program that it adds up to.

use crate::error::Error;

/// The part of the program to which an entry belongs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Imports,
    Definitions,
    Body,
}

/// A line, or the lines of a block.
#[derive(Clone)]
pub struct Entry {
    pub part: Part,
    text: String,
}

impl Entry {
    pub fn new(text: &str) -> Self {
        let part = match keywords(text).next() {
            Some("use") => Part::Imports,
            Some("const" | "proc" | "export") => Part::Definitions,
            _ => Part::Body,
        };
        // Pasted programs have a `begin` and `end` of their own.
        let body = text.strip_prefix("begin").filter(|rest| rest.starts_with(char::is_whitespace));
        let body = body.and_then(|rest| without_comment(rest).strip_suffix("end"));
        Self { part, text: body.unwrap_or(text).trim().into() }
    }
}

/// The text of the program. If no entry is an instruction, its body is `filler`.
pub fn program(entries: &[Entry], filler: Option<&str>) -> String {
    let of = |part| entries.iter().filter(move |entry| entry.part == part);
    let mut lines = Vec::new();
    for entry in of(Part::Imports).chain(of(Part::Definitions)) {
        indent(&entry.text, 0, &mut lines);
    }
    lines.push("begin".into());
    of(Part::Body).for_each(|entry| indent(&entry.text, 1, &mut lines));
    if of(Part::Body).all(|entry| is_blank(&entry.text)) {
        lines.extend(filler.map(String::from));
    }
    lines.push("end".into());
    lines.join("\n")
}

/// How many blocks the text leaves open.
pub fn open_blocks(text: &str) -> Result<usize, Error> {
    let depth =
        keywords(text).try_fold(0usize, |depth, word| depth.checked_add_signed(nests(word)));
    depth.ok_or_else(|| Error::Failed("this `end` closes no block".into()))
}

/// What follows each `use.` in the text.
pub fn imports(text: &str) -> impl Iterator<Item = &str> {
    words(text).filter_map(|word| word.strip_prefix("use."))
}

/// Whether the text holds nothing but white space and comments.
pub fn is_blank(text: &str) -> bool {
    keywords(text).next().is_none()
}

fn indent(text: &str, mut depth: usize, lines: &mut Vec<String>) {
    for line in text.lines() {
        let closes = matches!(keywords(line).next(), Some("end" | "else"));
        lines.push("    ".repeat(depth.saturating_sub(closes.into())) + line);
        depth = depth.saturating_add_signed(keywords(line).map(nests).sum());
    }
}

fn nests(keyword: &str) -> isize {
    match keyword {
        "begin" | "proc" | "export" | "if" | "while" | "repeat" => 1,
        "end" => -1,
        _ => 0,
    }
}

/// Each word outside the comments.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.split('#').next()).flat_map(str::split_whitespace)
}

/// Each word up to its first dot.
fn keywords(text: &str) -> impl Iterator<Item = &str> {
    words(text).filter_map(|word| word.split('.').next())
}

/// The text without the comment on its last line.
fn without_comment(text: &str) -> &str {
    let last_line = text.rfind('\n').unwrap_or(0);
    text[..text[last_line..].find('#').map_or(text.len(), |at| last_line + at)].trim_end()
}
