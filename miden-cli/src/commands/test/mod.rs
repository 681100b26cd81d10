//! `miden test`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Test {}

impl Test {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
