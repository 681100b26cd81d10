//! `miden verify`

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use clap::ArgAction;
use septet::{Digest, Proof, Statement};

use super::{
    program::ProgramArgs,
    report::{Format, Report},
};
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
    #[command(flatten)]
    format: Format,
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
        let inputs_path = inputs.path.exists().then_some(&*inputs.path);
        let kernel = statement.kernel.procedures().len();
        let claim = Report::default()
            .hash(hash)
            .line(format!("Kernel procedures: {kernel}"))
            .line(format!("Inputs: {}", inputs_path.unwrap_or(Path::new("none")).display()))
            .line(format!("Outputs: {}", outputs_path.display()))
            .field("kernel_procedures", kernel)
            .path("inputs", inputs_path)
            .path("outputs", Some(&outputs_path))
            .stack(&statement.outputs);
        let start = Instant::now();
        let verified = septet::verify(&statement, &proof).map_err(|error| Error::Refused {
            path,
            error,
            claim: claim.text(Format { json: false }),
        })?;
        let time = start.elapsed();
        let report = claim
            .cycles(verified.cycles)
            .security(verified.security_bits, proof.options())
            .line(format!("Verification complete in {time:.1?}"))
            .field("seconds", time.as_secs_f64());
        terminal::print(&report.text(self.format))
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
