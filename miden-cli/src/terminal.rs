//! All that the command prints goes through here.

use std::io::{self, Write};

use crate::error::Error;

/// Prints a line of results. A reader that has gone away is no failure.
pub fn print(text: &str) -> Result<(), Error> {
    match writeln!(io::stdout(), "{}", printable(text)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Stdout(error)),
        _ => Ok(()),
    }
}

/// Prints an error or a warning.
pub fn complain(text: &str) {
    // If this fails, there is nowhere left to say so.
    _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Sends `log` records to standard error, as far as `MIDEN_LOG` asks for them.
pub fn start_logging() {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("MIDEN_LOG", "off"))
        .format(|out, record| {
            let message = printable(&record.args().to_string());
            writeln!(out, "{:<5} {}: {message}", record.level(), record.target())
        })
        .init();
}

/// Replaces the characters with which a file could steer the terminal or reorder a line.
fn printable(text: &str) -> String {
    let steers = |c: char| {
        matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            || c.is_control() && !matches!(c, '\n' | '\t')
    };
    text.replace(steers, "\u{fffd}")
}
