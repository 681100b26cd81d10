//! `miden compile`

use std::path::PathBuf;

use super::program::ProgramArgs;
use crate::{error::Error, files};

#[derive(clap::Args)]
pub struct Compile {
    #[command(flatten)]
    program: ProgramArgs,
    /// Where to write the compiled program [default: the program's .masb file]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Compile {
    pub fn execute(self) -> Result<(), Error> {
        let program = self.program.load()?;
        let output = self.output.unwrap_or_else(|| self.program.path().with_extension("masb"));
        files::check_destinations(&[&output], &self.program.files())?;
        let bytes = septet::compiled::encode(&program)?;
        files::deliver(&format!("program hash is {}", program.hash()), &[(&output, &bytes)])
    }
}
