//! `miden verify`

mod revealed;
mod stacks;
mod unchecked;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use clap::{ArgAction, ArgGroup};
use septet::{DemandError, Demands, Digest, Kernel, Proof, Verdict, Verified, VerifyError};

use self::{revealed::Revealed, stacks::StackArgs};
use super::{
    build,
    execution::timed,
    program::{Loaded, ProgramArgs},
    report::{Format, Report},
    security::Security,
};
use crate::{error::Error, files, terminal};

/// Below the library's default, so that stored proofs of format 1 with a few tables are accepted.
const FLOOR: u32 = 60;

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
// A proof alone gets past clap, to be answered with the hash that it claims.
#[command(mut_group("subject", |group| group.required(false)))]
#[command(group = ArgGroup::new("anything").required(!build::is_in_guest_folder()).multiple(true)
    .args(["program", "assembly", "program_hash", "proof"]))]
pub struct Verify {
    #[command(flatten)]
    program: ProgramArgs,
    /// The hash of the program, in place of the program
    #[arg(short = 'h', long, value_name = "HEX", group = "subject", requires = "proof")]
    #[arg(conflicts_with = "config")]
    program_hash: Option<Digest>,
    /// The proof [default: the program's .proof file]
    #[arg(short, long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    stacks: StackArgs,
    /// Refuse a proof of fewer bits [default: 60, or 96 with --proven]
    #[arg(long, value_name = "N")]
    min_security: Option<u32>,
    /// Count only the bits that rest on no conjecture
    #[arg(long)]
    proven: bool,
    /// How many cells of each stack to print
    #[arg(short, long, value_name = "N", default_value_t = 16)]
    num_outputs: usize,
    #[command(flatten)]
    format: Format,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
}

/// What the proof must be about. It comes from the user, and never from the proof.
struct Subject {
    hash: Digest,
    kernel: Kernel,
    /// Unknown if only the hash is given.
    is_guest: Option<bool>,
}

impl Verify {
    pub fn execute(mut self) -> Result<(), Error> {
        if self.program_hash.is_none() {
            self.program.build_crate()?;
        }
        let Subject { hash, kernel, is_guest } = self.subject()?;
        let path =
            self.proof.clone().unwrap_or_else(|| self.program.path().with_extension("proof"));
        let proof = read_proof(&path)?;
        let demands = self.with_floor(Demands::new(hash).with_kernel(kernel.clone()));
        // The cores hash programs in different ways, so a proof that lies about its core is invalid.
        let claims_guest = proof.statement().is_some_and(|claimed| claimed.revealed.is_some());
        let Verified { security_bits, proven_bits, .. } = if is_guest.unwrap_or(claims_guest) {
            self.verify_guest(Report::default().hash(hash), demands, &path, &proof)?
        } else {
            self.verify_assembly(program_report(hash, &kernel), demands, &path, &proof)?
        };
        let bits = if self.proven { proven_bits } else { security_bits };
        if bits < Demands::DEFAULT_SECURITY {
            let usual = Demands::DEFAULT_SECURITY;
            terminal::complain(&format!(
                "warning: the proof has only {bits} bits of security; `--min-security {usual}` refuses it"
            ));
        }
        Ok(())
    }

    fn verify_assembly(
        &self,
        program: Report,
        demands: Demands,
        path: &Path,
        proof: &Proof,
    ) -> Result<Verified, Error> {
        let stacks = self.stacks.find(self.program.given(), path, proof);
        let (Verdict { statement, verified, .. }, time) =
            check(&stacks.demand(demands)?, stacks.report(program.clone()), path, proof)?;

        let inputs = statement.inputs.cells();
        let report = program
            .top("Input", inputs, self.num_outputs)
            .top("Output", statement.outputs.cells(), self.num_outputs)
            .field("input_stack", Vec::from_iter(inputs.iter().map(ToString::to_string)))
            .stack(&statement.outputs);
        self.print_verdict(stacks.report(report), proof, &verified, time)?;

        stacks.warn_of_misleading_files(path, &statement);
        if proof.format() == 1 && !statement.kernel.procedures().is_empty() {
            terminal::complain(&format!("warning: {}", DemandError::BlindKernel));
        }
        Ok(verified)
    }

    fn verify_guest(
        &self,
        program: Report,
        demands: Demands,
        path: &Path,
        proof: &Proof,
    ) -> Result<Verified, Error> {
        let revealed = Revealed::find(&self.stacks, self.program.given())?;
        let demands = revealed.demand(demands, proof)?;
        let (Verdict { statement, verified, .. }, time) =
            check(&demands, revealed.report(program.clone()), path, proof)?;

        let output = statement.revealed.unwrap_or_default();
        self.print_verdict(revealed.report(program.revealed(&output)), proof, &verified, time)?;
        revealed.warn_of_misleading_file(path, &output);
        Ok(verified)
    }

    fn print_verdict(
        &self,
        statement: Report,
        proof: &Proof,
        verified: &Verified,
        time: Duration,
    ) -> Result<(), Error> {
        let Verified { conjectured_bits, proven_bits, cycles, .. } = *verified;
        let report = statement
            .cycles(cycles)
            .security(Security::new(proof.options(), conjectured_bits, proven_bits))
            .field("format_version", proof.format())
            .line(format!("Verification complete in {time:.1?}"))
            .field("seconds", time.as_secs_f64());
        terminal::print(&report.text(self.format))
    }

    fn subject(&self) -> Result<Subject, Error> {
        if let Some(hash) = self.program_hash {
            return Ok(Subject { hash, kernel: self.program.load_kernel()?, is_guest: None });
        }
        let Some(path) = self.program.given() else {
            let path = self.proof.as_deref().expect("clap requires a program, a hash or a proof");
            return Err(unchecked::refusal(path, &read_proof(path)?));
        };
        let bytes = files::read_bytes(path)?;
        if bytes.starts_with(&septet::tools::proving::MAGIC) {
            return Err(unchecked::refusal(path, &decode_proof(path, &bytes)?));
        }
        let (hash, kernel, is_guest) = match self.program.load_from(bytes)? {
            Loaded::Assembly(program) => (program.hash(), program.kernel().clone(), false),
            Loaded::Guest(guest) => (guest.hash(), Kernel::default(), true),
        };
        Ok(Subject { hash, kernel, is_guest: Some(is_guest) })
    }

    fn with_floor(&self, demands: Demands) -> Demands {
        let default = if self.proven { Demands::DEFAULT_SECURITY } else { FLOOR };
        let demands = demands.with_min_security(self.min_security.unwrap_or(default));
        if self.proven { demands.proven_only() } else { demands }
    }
}

/// Defaults may have picked the files, so a refusal shows what was `demanded`.
fn check(
    demands: &Demands,
    demanded: Report,
    path: &Path,
    proof: &Proof,
) -> Result<(Verdict, Duration), Error> {
    timed(|| demands.verify(proof)).map_err(|error| Error::Refused {
        path: path.into(),
        details: demanded.text(Format { json: false }) + &hint(&error),
        error: error.into(),
    })
}

fn read_proof(path: &Path) -> Result<Proof, Error> {
    decode_proof(path, &files::read_bytes(path)?)
}

fn decode_proof(path: &Path, bytes: &[u8]) -> Result<Proof, Error> {
    Proof::from_bytes(bytes).map_err(|error| Error::invalid(path, error))
}

fn program_report(hash: Digest, kernel: &Kernel) -> Report {
    let procedures = Vec::from_iter(kernel.procedures().iter().map(Digest::to_string));
    let report = Report::default()
        .hash(hash)
        .line(format!("Kernel procedures: {}", procedures.len()))
        .field("kernel_procedures", procedures.len())
        .field("kernel", procedures.clone());
    procedures.iter().fold(report, |report, hash| report.line(format!("  {hash}")))
}

/// The flag that changes the demand which was not met, as a last line.
fn hint(error: &DemandError) -> String {
    match error {
        DemandError::Verify(VerifyError::TooWeak { bits, .. }) => {
            format!("\nIf {bits} bits are enough for you, pass `--min-security {bits}`.")
        }
        DemandError::Kernel { demanded: None, index: 0, .. } => {
            "\nIf the program has a kernel, name it with `-k`.".into()
        }
        _ => String::new(),
    }
}
