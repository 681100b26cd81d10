//! `miden completions`

use clap_complete::Shell;

use crate::{error::Error, terminal};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn execute(self, mut command: clap::Command) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "miden", &mut script);
        terminal::print(String::from_utf8_lossy(&script).trim_end())
    }
}
