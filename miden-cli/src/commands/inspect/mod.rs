//! `miden inspect`

mod guest;
mod library;
mod program;
mod proof;
mod span;

use std::fmt::Display;

use septet::{DecodeError, Library, LibraryError, Proof};
use serde::Serialize;

use self::{
    guest::GuestReport, library::LibraryReport, program::ProgramReport, proof::ProofReport,
};
use super::program::{Loaded, ProgramArgs};
use crate::{error::Error, files, terminal};

#[derive(clap::Args)]
#[command(mut_arg("program", |file| {
    file.value_name("FILE").help("A proof, a .masl library, a .masm or .masb program, or an ELF file")
}))]
#[command(mut_arg("assembly", |option| option.hide(true)))]
pub struct Inspect {
    #[command(flatten)]
    subject: ProgramArgs,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn execute(self) -> Result<(), Error> {
        let path = self.subject.path();
        let bytes = files::read_bytes(path)?;
        match Proof::from_bytes(&bytes) {
            Err(DecodeError::Magic) => {}
            Err(error) => return Err(Error::invalid(path, error)),
            Ok(proof) => {
                let report = ProofReport::new(&proof, bytes.len());
                return self.show(&report.map_err(|problem| Error::invalid(path, problem))?);
            }
        }
        match Library::from_bytes(&bytes) {
            Err(LibraryError::NotALibrary) => match self.subject.load_from(bytes)? {
                Loaded::Assembly(program) => self.show(&ProgramReport::new(&program)),
                Loaded::Guest(guest) => self.show(&GuestReport::new(&guest)),
            },
            Err(error) => Err(Error::LibraryFile { path: path.into(), error }),
            Ok(library) => self.show(&LibraryReport::new(&library, &bytes)?),
        }
    }

    fn show(&self, report: &(impl Display + Serialize)) -> Result<(), Error> {
        terminal::print(&if self.json { terminal::json_line(report) } else { report.to_string() })
    }
}
