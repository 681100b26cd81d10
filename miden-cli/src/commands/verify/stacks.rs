//! Which files say what the inputs and the outputs must be.

use std::path::{Path, PathBuf};

use septet::{Demands, Proof, StackInputs, Statement};

use crate::{
    commands::report::Report,
    error::Error,
    json::{self, Inputs},
    printable::inline,
    terminal,
};

#[derive(clap::Args)]
pub struct StackArgs {
    /// The inputs to demand [default: the program's .inputs file, if it has one]
    #[arg(short, long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// The final stack, or a guest's output, to demand [default: the program's .outputs file, if it has one]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

pub struct Stacks {
    inputs: Option<PathBuf>,
    outputs: Option<PathBuf>,
    proof_has_statement: bool,
}

impl StackArgs {
    /// The user's files come first. Those beside the proof count only if it has no statement.
    pub fn find(&self, program: Option<&Path>, proof_path: &Path, proof: &Proof) -> Stacks {
        let proof_has_statement = proof.statement().is_some();
        let owners = program.into_iter().chain((!proof_has_statement).then_some(proof_path));
        let beside = |extension| owners.clone().find_map(|owner| beside(owner, extension));
        Stacks {
            inputs: self.input.clone().or_else(|| beside("inputs")),
            outputs: self.output.clone().or_else(|| beside("outputs")),
            proof_has_statement,
        }
    }
}

impl Stacks {
    pub fn demand(&self, mut demands: Demands) -> Result<Demands, Error> {
        if let Some(path) = &self.inputs {
            demands = demands.with_inputs(read_inputs(path)?);
        } else if !self.proof_has_statement {
            demands = demands.with_inputs(StackInputs::default());
        }
        if let Some(path) = &self.outputs {
            demands = demands.with_outputs(json::read_outputs(path)?);
        }
        Ok(demands)
    }

    pub fn report(&self, report: Report) -> Report {
        let (inputs, outputs) = (self.inputs.as_deref(), self.outputs.as_deref());
        let name = |path: Option<&Path>| path.unwrap_or(Path::new("none")).display().to_string();
        report
            .line(format!("Inputs file: {}", name(inputs)))
            .line(format!("Outputs file: {}", name(outputs)))
            .path("inputs", inputs)
            .path("outputs", outputs)
    }

    pub fn warn_of_misleading_files(&self, proof: &Path, shown: &Statement) {
        warn_if_misleading(&proof.with_extension("inputs"), &self.inputs, |path| {
            read_inputs(path).is_ok_and(|it| it == shown.inputs)
        });
        warn_if_misleading(&proof.with_extension("outputs"), &self.outputs, |path| {
            json::read_outputs(path).is_ok_and(|it| it == shown.outputs)
        });
    }
}

/// A broken link is found, and then fails to open: it must not lift a demand.
pub fn beside(owner: &Path, extension: &str) -> Option<PathBuf> {
    Some(owner.with_extension(extension)).filter(|path| path.symlink_metadata().is_ok())
}

/// A file that came with a proof is not checked, but a reader may think that it was.
pub fn warn_if_misleading(path: &Path, used: &Option<PathBuf>, agrees: impl Fn(&Path) -> bool) {
    if used.as_deref() != Some(path) && path.is_file() && !agrees(path) {
        let path = inline(path.display());
        terminal::complain(&format!("warning: {path} is not what the proof shows"));
    }
}

fn read_inputs(path: &Path) -> Result<StackInputs, Error> {
    Ok(Inputs::read(Some(path), path)?.stack())
}
