//! Text that cannot steer the terminal.

use std::fmt::Display;

/// Replaces the characters with which a file could steer the terminal or reorder a line.
pub fn printable(text: &str) -> String {
    text.replace(steers, "\u{fffd}")
}

/// Text from outside, such as a name, made fit to stand within one line.
pub fn inline(text: impl Display) -> String {
    text.to_string().replace(|c| c == '\n' || steers(c), "\u{fffd}")
}

pub fn steers(c: char) -> bool {
    matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || c.is_control() && !matches!(c, '\n' | '\t')
}
