//! `miden fmt`

use crate::error::Error;

#[derive(clap::Args)]
pub struct Fmt {}

impl Fmt {
    pub fn execute(self) -> Result<(), Error> {
        Err(Error::Failed("this command is not written yet".into()))
    }
}
