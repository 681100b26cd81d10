//! Shows the verdicts, as text or as JSON.

use std::path::Path;

use serde::Serialize;

use crate::{error::Error, printable::inline, terminal};

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "snake_case")]
pub enum Verdict {
    Passed { cycles: u64, proved: bool },
    FailedAsExpected { cause: String },
    Failed { error: String },
}

#[derive(Serialize)]
struct Entry {
    file: String,
    /// A file that cannot be tested has an entry with no name.
    name: Option<String>,
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Serialize)]
pub struct Report {
    #[serde(skip)]
    json: bool,
    passed: usize,
    failed: usize,
    tests: Vec<Entry>,
}

impl Report {
    pub fn new(json: bool) -> Self {
        Self { json, passed: 0, failed: 0, tests: Vec::new() }
    }

    /// Text is printed at once, since the next test may take long.
    pub fn add(&mut self, path: &Path, name: Option<&str>, verdict: Verdict) -> Result<(), Error> {
        match verdict {
            Verdict::Failed { .. } => self.failed += 1,
            _ => self.passed += 1,
        }
        let entry = Entry { file: path.display().to_string(), name: name.map(Into::into), verdict };
        if self.json {
            self.tests.push(entry);
            return Ok(());
        }
        terminal::print(&entry.text())
    }

    pub fn finish(self, filter: Option<&str>) -> Result<(), Error> {
        let Self { passed, failed, .. } = self;
        if self.json {
            terminal::print(&terminal::json_line(&self))?;
        }
        let summary = format!("{passed} passed, {failed} failed");
        let problem = match (passed, failed, filter) {
            (0, 0, Some(filter)) => format!("found no test with `{filter}` in its name"),
            (0, 0, None) => "found no test: no procedure's name starts with `test_`".to_owned(),
            (_, 0, _) if self.json => return Ok(()),
            (_, 0, _) => return terminal::print(&summary),
            _ => summary,
        };
        Err(Error::Failed(problem))
    }
}

impl Entry {
    fn text(&self) -> String {
        let file = inline(&self.file);
        let subject = self.name.as_ref().map_or(file.clone(), |name| format!("{file} {name}"));
        match &self.verdict {
            Verdict::Passed { cycles, proved } => {
                format!(
                    "ok    {subject} ({cycles} cycles{})",
                    if *proved { ", proved" } else { "" }
                )
            }
            Verdict::FailedAsExpected { cause } => {
                format!("ok    {subject} (as expected: {cause})")
            }
            Verdict::Failed { error } => format!("FAIL  {subject}\n{error}\n"),
        }
    }
}
