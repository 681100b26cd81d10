//! Deals a module's tokens out to lines.

use septet::{
    Source,
    tools::syntax::{self, ItemKind, Module, Procedure, Span, StatementKind},
};

use super::lines::{Comment, INDENT, Line};

/// Tokens that are written with no space between them: a statement, or a declaration's head.
#[derive(Clone, Copy, Default)]
struct Phrase {
    start: u32,
    /// How many blocks are around it.
    depth: usize,
    /// How many blocks are around what follows it.
    depth_after: usize,
    starts_line: bool,
    ends_line: bool,
}

pub fn lay_out<'a>(source: &'a Source, module: &Module<'_>) -> Vec<Line<'a>> {
    let text = source.text();
    let mut phrases = phrases(text, module).into_iter().peekable();
    let (mut lines, mut line) = (Vec::new(), Line::new(0));
    let (mut current, mut position) = (Phrase::default(), 0);
    for span in syntax::tokens(source) {
        let (token, gap) = (&text[span.range()], &text[position..span.start as usize]);
        position = span.end as usize;
        let breaks = gap.matches('\n').count();
        let is_comment = token.starts_with('#');
        let phrase = phrases.next_if(|phrase| phrase.start == span.start);
        let (depth, must_break) = match phrase {
            Some(next) => (next.depth, next.starts_line || current.ends_line),
            None if is_comment => (current.depth_after, false),
            // On a new line, this is the rest of a phrase that the author has wrapped.
            None => (current.depth + 1, false),
        };
        current = phrase.unwrap_or(current);

        if line.is_blank() {
            // A doc comment that moved up to the first line would become the module's.
            lines.extend((breaks > 0 && token.starts_with("#!")).then(|| Line::new(0)));
        } else if breaks > 0 || must_break || line.comment.is_some() {
            lines.push(std::mem::replace(&mut line, Line::new(depth)));
            lines.extend((breaks > 1).then(|| Line::new(0)));
        } else if phrase.is_some() {
            line.code.push(' ');
        }
        if is_comment {
            let column = column(&text[..span.start as usize]);
            line.comment = Some(Comment {
                text: token.trim_end(),
                column,
                is_padded: gap.chars().count() > 1,
            });
        } else {
            line.code.push_str(token);
        }
    }
    lines.extend((!line.is_blank()).then_some(line));
    lines
}

/// The column at which a text ends.
fn column(text: &str) -> usize {
    let line = text.rsplit(['\n', '\r']).next().unwrap_or(text);
    line.chars().fold(0, |column, c| column + if c == '\t' { INDENT - column % INDENT } else { 1 })
}

fn phrases(text: &str, module: &Module<'_>) -> Vec<Phrase> {
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line_of = |at: u32| line_ends.partition_point(|&end| end < at as usize);
    let mut phrases = Vec::new();
    for item in &module.items {
        let head = phrases.len();
        match &item.kind {
            ItemKind::Procedure(procedure) | ItemKind::Entry(procedure) => {
                add_procedure(&mut phrases, item.span, procedure, line_of);
            }
            _ => phrases.push(Phrase { start: item.span.start, ..Phrase::default() }),
        }
        phrases[head].starts_line = true;
    }
    phrases
}

fn add_procedure(
    phrases: &mut Vec<Phrase>,
    span: Span,
    procedure: &Procedure<'_>,
    line_of: impl Fn(u32) -> usize,
) {
    use StatementKind::*;
    let body = procedure.body.iter().map(|statement| (statement.span.start, &statement.kind));
    let end = (span.end - "end".len() as u32, &End);

    // For each open block, the phrases that are its keywords.
    let mut open = vec![vec![phrases.len()]];
    phrases.push(Phrase { start: span.start, depth_after: 1, ..Phrase::default() });
    for (start, kind) in body.chain([end]) {
        let (index, around) = (phrases.len(), open.len());
        let (depth, depth_after) = match kind {
            If(_) | While | Repeat(_) => (around, around + 1),
            Else => (around - 1, around),
            End => (around - 1, around - 1),
            _ => (around, around),
        };
        phrases.push(Phrase { start, depth, depth_after, ..Phrase::default() });
        match kind {
            If(_) | While | Repeat(_) => open.push(vec![index]),
            Else => open[depth].push(index),
            End => {
                let keywords = open.remove(depth);
                let is_spread = line_of(phrases[keywords[0]].start) != line_of(start);
                for keyword in keywords.into_iter().chain([index]) {
                    phrases[keyword].starts_line = is_spread;
                    phrases[keyword].ends_line = is_spread;
                }
            }
            _ => {}
        }
    }
}
