//! `miden inspect`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Inspect {}

impl Inspect {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
