//! `miden example`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Example {}

impl Example {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
