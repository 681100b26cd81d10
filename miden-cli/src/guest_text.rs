//! Shows what a guest prints, so that it cannot pass for the command's own words.

use std::mem;

use crate::{printable::inline, terminal};

/// A line that has grown this long is shown without waiting for its end.
const LONGEST_LINE: usize = 1 << 16;

/// Gathers pieces of text into lines, and hands each to `show`, marked and escaped.
pub struct GuestText<F: FnMut(&str)> {
    line: String,
    show: F,
}

/// Shows lines among the results, or on standard error if those are JSON.
pub fn show_line(is_json: bool) -> impl Fn(&str) {
    // Output that is lost here is lost again, and reported, when the command prints its result.
    move |line| if is_json { terminal::complain(line) } else { _ = terminal::print(line) }
}

fn marked(line: &str) -> String {
    format!("guest| {}", inline(line.strip_suffix('\r').unwrap_or(line)))
}

impl<F: FnMut(&str)> GuestText<F> {
    pub fn new(show: F) -> Self {
        Self { line: String::new(), show }
    }

    pub fn into_printer(mut self) -> impl FnMut(&str) {
        move |text| self.print(text)
    }

    pub fn print(&mut self, text: &str) {
        for piece in text.split_inclusive('\n') {
            self.line += piece.trim_end_matches('\n');
            if piece.ends_with('\n') || self.line.len() >= LONGEST_LINE {
                self.end_line();
            }
        }
    }

    /// Shows a line that has not ended.
    pub fn flush(&mut self) {
        if !self.line.is_empty() {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        (self.show)(&marked(&mem::take(&mut self.line)));
    }
}

impl<F: FnMut(&str)> Drop for GuestText<F> {
    fn drop(&mut self) {
        self.flush();
    }
}
