//! All that the command prints goes through here.

use std::io::{self, Write};

use crate::{
    error::Error,
    printable::{inline, printable, steers},
};

/// Prints a line of results. A reader that has gone away is no failure.
pub fn print(text: &str) -> Result<(), Error> {
    match writeln!(io::stdout(), "{}", printable(text)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Stdout(error)),
        _ => Ok(()),
    }
}

/// One line of JSON. What could steer a terminal is escaped, so names arrive whole.
pub fn json_line(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).expect("reports are JSON");
    let escaped = |c| if steers(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    text.chars().map(escaped).collect()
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
            let message = inline(record.args());
            writeln!(out, "{:<5} {}: {message}", record.level(), record.target())
        })
        .init();
}
