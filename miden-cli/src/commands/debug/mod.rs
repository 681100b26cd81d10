//! `miden debug`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Debug {}

impl Debug {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
