//! `miden repl`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Repl {}

impl Repl {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
