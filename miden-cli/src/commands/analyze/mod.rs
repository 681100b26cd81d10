//! `miden analyze`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Analyze {}

impl Analyze {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
