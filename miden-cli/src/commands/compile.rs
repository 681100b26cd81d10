//! `miden compile`

use std::path::PathBuf;

use septet::compiled;

use super::{
    program::{Loaded, ProgramArgs},
    report::{Format, Report},
};
use crate::{error::Error, files, protected::Protected};

#[derive(clap::Args)]
pub struct Compile {
    #[command(flatten)]
    program: ProgramArgs,
    /// Where to write the compiled program [default: the program's .masb file]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

impl Compile {
    pub fn execute(self) -> Result<(), Error> {
        let program = self.program.load()?;
        let output = self.output.unwrap_or_else(|| self.program.path().with_extension("masb"));
        files::check_destinations(&[&output], Some(Protected::Compiled), &self.program.files())?;
        let (hash, bytes) = match &program {
            Loaded::Assembly(program) => (program.hash(), compiled::encode(program)?),
            Loaded::Guest(guest) => (guest.hash(), compiled::encode_guest(guest)),
        };
        let report = Report::default()
            .line(format!("program hash is {hash}"))
            .field("program_hash", hash.to_string())
            .path("program", Some(&output));
        files::deliver(&report.text(self.format), &[(&output, &bytes)])
    }
}
