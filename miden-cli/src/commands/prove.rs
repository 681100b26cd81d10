//! `miden prove`

use std::{path::PathBuf, time::Instant};

use super::{execution::ExecutionArgs, proving::ProvingArgs, security::Security};
use crate::{error::Error, files, json};

#[derive(clap::Args)]
pub struct Prove {
    #[command(flatten)]
    execution: ExecutionArgs,
    /// Where to write the final stack [default: the program's .outputs file]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where to write the proof [default: the program's .proof file]
    #[arg(short, long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    proving: ProvingArgs,
}

impl Prove {
    pub fn execute(self) -> Result<(), Error> {
        let Self { execution, output, proof, proving } = self;
        let beside_program = |extension| execution.program.path().with_extension(extension);
        let proof_path = proof.unwrap_or_else(|| beside_program("proof"));
        let outputs_path = output.unwrap_or_else(|| beside_program("outputs"));
        let (program, inputs) = execution.load(&[&proof_path, &outputs_path])?;
        let mut console = execution.console;
        let run = execution.prepare(&program, inputs)?;

        let start = Instant::now();
        let proved = proving.prove(run, &mut console)?;
        let time = start.elapsed();

        let proof = proved.proof.to_bytes();
        let outputs = json::format_outputs(&proved.statement.outputs);
        let report = execution
            .summary(&program, &proved.statement.outputs, proved.cycles)
            .time("Time", "seconds", time)
            .proof(proof.len(), Some(&proof_path))
            .path("outputs", Some(&outputs_path))
            .security(Security::of(&proved));
        let results = [(&*proof_path, &*proof), (&outputs_path, outputs.as_bytes())];
        files::deliver(&report.text(execution.format), &results)
    }
}
