//! What a command has to say, as lines for a person or as JSON for a script.

use std::{path::Path, time::Duration};

use septet::{Digest, Felt, Program, StackOutputs};
use serde_json::{Map, Value};

use super::security::Security;
use crate::{printable::inline, terminal};

#[derive(Clone, Copy, clap::Args)]
pub struct Format {
    /// Print the result as one line of JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Default)]
pub struct Report {
    lines: Vec<String>,
    fields: Map<String, Value>,
}

impl Report {
    pub fn line(mut self, line: String) -> Self {
        self.lines.push(inline(line));
        self
    }

    pub fn field(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.into(), value.into());
        self
    }

    pub fn path(self, name: &str, path: Option<&Path>) -> Self {
        self.field(name, path.map(Path::to_string_lossy))
    }

    pub fn hash(self, hash: Digest) -> Self {
        self.line(format!("Program hash: {hash}")).field("program_hash", hash.to_string())
    }

    pub fn cycles(self, cycles: u64) -> Self {
        self.line(format!("VM cycles: {cycles}")).field("cycles", cycles)
    }

    /// The whole stack, in strings: many readers of JSON round large numbers.
    pub fn stack(self, outputs: &StackOutputs) -> Self {
        self.field("stack", Vec::from_iter(outputs.values().iter().map(u64::to_string)))
    }

    /// How a run ended. A person sees the top `shown` cells.
    pub fn run(self, program: &Program, outputs: &StackOutputs, shown: usize, cycles: u64) -> Self {
        self.hash(program.hash())
            .top("Output", outputs.cells(), shown)
            .stack(outputs)
            .cycles(cycles)
    }

    /// What a guest revealed.
    pub fn revealed(self, bytes: &[u8]) -> Self {
        let digits = hex::encode(bytes);
        self.line(format!("Output: {digits}")).field("output", digits)
    }

    /// The first `shown` cells of a stack, and how many lie below them.
    pub fn top(self, label: &str, cells: &[Felt], shown: usize) -> Self {
        let top = Vec::from_iter(cells.iter().take(shown).map(Felt::as_int));
        self.line(match cells.len() - top.len() {
            0 => format!("{label}: {top:?}"),
            hidden => format!("{label}: {top:?} and {hidden} more"),
        })
    }

    pub fn time(self, label: &str, name: &str, time: Duration) -> Self {
        self.line(format!("{label}: {time:.1?}")).field(name, time.as_secs_f64())
    }

    pub fn proof(self, bytes: usize, path: Option<&Path>) -> Self {
        let place = path.map(|path| format!(" in {}", path.display())).unwrap_or_default();
        self.line(format!("Proof: {:.1} KiB{place}", bytes as f64 / 1024.0))
            .field("proof_bytes", bytes)
            .path("proof", path)
    }

    pub fn security(self, security: Security) -> Self {
        self.line(security.to_string())
            .field("security_bits", security.bits())
            .field("security_is_proven", security.is_proven)
            .field("conjectured_bits", security.conjectured)
            .field("proven_bits", security.proven)
    }

    pub fn text(&self, format: Format) -> String {
        if format.json { terminal::json_line(&self.fields) } else { self.lines.join("\n") }
    }
}
