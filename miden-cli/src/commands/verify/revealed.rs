//! Which file says what a guest's output must be.

use std::path::{Path, PathBuf};

use septet::{Demands, Proof};

use super::stacks::{self, StackArgs};
use crate::{commands::report::Report, error::Error, json};

pub struct Revealed {
    file: Option<PathBuf>,
}

impl Revealed {
    /// Only the user's files count: the one that is named, or else the one beside the guest.
    pub fn find(args: &StackArgs, guest: Option<&Path>) -> Result<Self, Error> {
        if let Some(path) = &args.input {
            let problem = "a guest's input is no part of what a proof shows, so it cannot be \
                demanded; leave out `-i`";
            return Err(Error::invalid(path, problem));
        }
        Ok(Self { file: args.output.clone().or_else(|| stacks::beside(guest?, "outputs")) })
    }

    pub fn demand(&self, demands: Demands, proof: &Proof) -> Result<Demands, Error> {
        let claimed = proof.statement().and_then(|claimed| claimed.revealed.clone());
        let demanded = self.file.as_deref().map(json::read_revealed).transpose()?;
        // Any output will do if none is demanded, but the proof must be a guest's.
        Ok(demands.with_revealed(demanded.or(claimed).unwrap_or_default()))
    }

    pub fn report(&self, report: Report) -> Report {
        let file = self.file.as_deref();
        report
            .line(format!("Outputs file: {}", file.unwrap_or(Path::new("none")).display()))
            .path("outputs", file)
    }

    pub fn warn_of_misleading_file(&self, proof: &Path, shown: &[u8]) {
        stacks::warn_if_misleading(&proof.with_extension("outputs"), &self.file, |path| {
            json::read_revealed(path).is_ok_and(|it| it == shown)
        });
    }
}
