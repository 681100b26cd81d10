//! Indents lines and places their comments.

use std::collections::HashMap;

pub const INDENT: usize = 4;

/// Deeper blocks move no further right, so the text grows by a bounded factor.
const MAX_DEPTH: usize = 32;

pub struct Line<'a> {
    indent: usize,
    pub code: String,
    pub comment: Option<Comment<'a>>,
}

#[derive(Clone, Copy)]
pub struct Comment<'a> {
    pub text: &'a str,
    /// Where the author put it.
    pub column: usize,
    /// Whether the author put more than one space before it.
    pub is_padded: bool,
}

impl Line<'_> {
    pub fn new(depth: usize) -> Self {
        Self { indent: INDENT * depth.min(MAX_DEPTH), code: String::new(), comment: None }
    }

    pub fn is_blank(&self) -> bool {
        self.code.is_empty() && self.comment.is_none()
    }

    /// The leftmost column for its comment.
    fn free_column(&self) -> usize {
        self.indent + self.code.chars().count() + usize::from(!self.code.is_empty())
    }
}

pub fn render(lines: &[Line<'_>]) -> String {
    let mut text = String::new();
    for paragraph in lines.split_inclusive(Line::is_blank) {
        for (line, column) in paragraph.iter().zip(comment_columns(paragraph)) {
            text += &" ".repeat(line.indent);
            text += &line.code;
            if let Some(comment) = line.comment {
                text += &" ".repeat(column - line.indent - line.code.chars().count());
                text += comment.text;
            }
            text.push('\n');
        }
    }
    text
}

/// Trailing comments that share a column keep it, and move right together if code needs the room.
fn comment_columns(paragraph: &[Line<'_>]) -> Vec<usize> {
    // A comment on its own line trails too, if it is right under one that does.
    let trailing = paragraph.iter().scan(None, |above, line| {
        *above = line.comment.filter(|comment| {
            !line.code.is_empty()
                || above.is_some_and(|above: Comment| above.column == comment.column)
        });
        Some(*above)
    });
    let trailing: Vec<_> = paragraph.iter().zip(trailing).collect();

    let mut moved: HashMap<usize, usize> = HashMap::new();
    for (line, comment) in &trailing {
        let Some(comment) = comment else { continue };
        let is_placed = comment.is_padded || moved.contains_key(&comment.column);
        let column = moved.entry(comment.column).or_default();
        *column = (*column).max(line.free_column()).max(if is_placed { comment.column } else { 0 });
    }
    let column = |(line, comment): (&Line, Option<Comment>)| {
        comment.map_or(line.free_column(), |comment| moved[&comment.column])
    };
    trailing.into_iter().map(column).collect()
}
