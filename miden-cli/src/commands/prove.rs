//! `miden prove`

use std::path::PathBuf;

use super::{
    execution::{ExecutionArgs, timed},
    program::Loaded,
    proving::ProvingArgs,
    report::Report,
    security::Security,
};
use crate::{error::Error, files, json};

#[derive(clap::Args)]
pub struct Prove {
    #[command(flatten)]
    execution: ExecutionArgs,
    /// Where to write the final stack, or a guest's output [default: the program's .outputs file]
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
        let Self { mut execution, output, proof, proving } = self;
        execution.program.build_crate()?;
        let beside_program = |extension| execution.program.path().with_extension(extension);
        let proof_path = proof.unwrap_or_else(|| beside_program("proof"));
        let outputs_path = output.unwrap_or_else(|| beside_program("outputs"));
        let results = [&*proof_path, &outputs_path];
        let (summary, outputs, proved, time) = match execution.program.load()? {
            Loaded::Assembly(program) => {
                let (run, mut console) =
                    (execution.prepare(&program, &results)?, execution.console);
                let (proved, time) = timed(|| proving.prove(run, &mut console))?;
                let outputs = &proved.statement.outputs;
                let summary = execution.summary(&program, outputs, proved.cycles);
                (summary, json::format_outputs(outputs), proved, time)
            }
            Loaded::Guest(guest) => {
                let run = execution.prepare_guest(&guest, &results)?;
                let (proved, time) = timed(|| proving.prove_guest(&guest, run, execution.format))?;
                let output = proved.statement.revealed.as_deref().unwrap_or_default();
                let summary = Report::default().hash(guest.hash()).revealed(output);
                (summary.cycles(proved.cycles), json::format_revealed(output), proved, time)
            }
        };

        let proof = proved.proof.to_bytes();
        let report = summary
            .time("Time", "seconds", time)
            .proof(proof.len(), Some(&proof_path))
            .path("outputs", Some(&outputs_path))
            .security(Security::of(&proved));
        let results = [(&*proof_path, &*proof), (&outputs_path, outputs.as_bytes())];
        files::deliver(&report.text(execution.format), &results)
    }
}
