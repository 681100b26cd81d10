//! The cycles of each call path, as an SVG image.

use inferno::flamegraph::{self, Options};

use super::calls::Calls;
use crate::printable::inline;

// Inferno reads lines such as `outer;inner 42`, and gives meaning to what a name starts or ends
// with. These two characters, which no XML text has, take a name through it unchanged.
const SEMICOLON: &str = "\u{1}";
const GUARD: &str = "\u{2}";

pub fn draw(title: &str, calls: &Calls<'_>) -> Vec<u8> {
    let frame = |name| format!("{GUARD}{}{GUARD}", xml_text(name).replace(';', SEMICOLON));
    let lines = calls.paths().map(|(names, cycles)| {
        let frames: Vec<String> = names.into_iter().map(frame).collect();
        format!("{} {cycles}", frames.join(";"))
    });
    let lines: Vec<String> = lines.collect();

    let mut options = Options::default();
    options.title = xml_text(title);
    options.count_name = "cycles".into();
    options.name_type = "Procedure:".into();
    options.deterministic = true;
    let mut image = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut image)
        .expect("every run has cycles, and writing to memory cannot fail");
    String::from_utf8_lossy(&image).replace(GUARD, "").replace(SEMICOLON, ";").into_bytes()
}

/// Replaces the characters that XML cannot hold, even as escapes.
fn xml_text(text: &str) -> String {
    inline(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
