//! `miden verify`

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use clap::ArgAction;
use septet::{Digest, Proof, Statement};

use super::program::ProgramArgs;
use crate::{
    error::Error,
    files,
    json::{self, Inputs},
    terminal,
};

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Verify {
    #[command(flatten)]
    program: ProgramArgs,
    /// The hash of the program, in place of the program
    #[arg(short = 'h', long, value_name = "HEX", group = "subject", requires = "proof")]
    program_hash: Option<Digest>,
    /// The proof [default: the program's .proof file]
    #[arg(short, long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// The inputs [default: the .inputs file of the proof or the program, if there is one]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The final stack [default: the .outputs file of the proof or the program]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
}

impl Verify {
    pub fn execute(self) -> Result<(), Error> {
        let (hash, kernel) = match self.program_hash {
            Some(hash) => (hash, self.program.load_kernel()?),
            None => {
                self.program.load().map(|program| (program.hash(), program.kernel().clone()))?
            }
        };
        let path =
            self.proof.clone().unwrap_or_else(|| self.program.path().with_extension("proof"));
        let proof = Proof::from_bytes(&files::read_bytes(&path)?);
        let proof = proof.map_err(|error| Error::invalid(&path, error))?;
        let inputs = Inputs::read(self.input.as_deref(), &self.default_file(&path, "inputs"))?;
        let outputs_path =
            self.output.clone().unwrap_or_else(|| self.default_file(&path, "outputs"));
        let outputs = json::read_outputs(&outputs_path)?;
        let statement = Statement::new(hash, inputs.stack(), outputs).with_kernel(kernel);

        // Defaults may have picked the files, so say which claim was checked.
        let claim = format!(
            "Program hash: {hash}\nKernel procedures: {}\nInputs: {}\nOutputs: {}",
            statement.kernel.procedures().len(),
            if inputs.path.exists() { inputs.path.to_string_lossy() } else { "none".into() },
            outputs_path.display(),
        );
        let start = Instant::now();
        let verified = match septet::verify(&statement, &proof) {
            Ok(verified) => verified,
            Err(error) => return Err(Error::Refused { path, error, claim }),
        };
        terminal::print(&format!(
            "{claim}\nVM cycles: {}\n{}\nVerification complete in {:.1?}",
            verified.cycles,
            super::security_line(verified.security_bits, proof.options()),
            start.elapsed(),
        ))
    }

    /// The file beside the proof, unless only the program has one.
    fn default_file(&self, proof: &Path, extension: &str) -> PathBuf {
        let beside_proof = proof.with_extension(extension);
        if beside_proof.exists() || self.program_hash.is_some() {
            return beside_proof;
        }
        self.program.path().with_extension(extension)
    }
}
