//! `miden example`

use std::time::Instant;

use clap::{Subcommand, value_parser};
use septet::{Run, StackInputs};

use super::{
    limits::RunLimits,
    proving::ProvingArgs,
    report::{Format, Report},
    security::Security,
};
use crate::{console::Console, error::Error, terminal};

#[derive(clap::Args)]
pub struct Example {
    #[command(subcommand)]
    example: Kind,
    /// Accepted for Miden VM's sake; it has no effect
    #[arg(short, long, value_name = "N")]
    exp_cycles: Option<u32>,
    #[command(flatten)]
    proving: ProvingArgs,
    #[command(flatten)]
    console: Console,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    limits: RunLimits,
}

#[derive(Clone, Copy, Subcommand)]
enum Kind {
    /// A Fibonacci number, modulo the field's size
    Fib {
        /// Which one
        #[arg(short, default_value_t = 1024, value_parser = value_parser!(u32).range(1..))]
        n: u32,
    },
    /// A chain of BLAKE3 hashes, from 32 bytes of ones
    Blake3 {
        /// How many
        #[arg(short, default_value_t = 32, value_parser = value_parser!(u32).range(1..))]
        n: u32,
    },
}

impl Kind {
    /// The source, the inputs, and the number of cells in the result.
    fn case(self) -> (String, Vec<u64>, usize) {
        match self {
            Self::Fib { n } => (format!("begin repeat.{n} swap dup.1 add end end"), vec![1, 0], 1),
            Self::Blake3 { n } => {
                let hash = "exec.::std::crypto::hashes::blake3::hash_1to1";
                (format!("begin repeat.{n} {hash} end end"), vec![u32::MAX.into(); 8], 8)
            }
        }
    }
}

impl Example {
    pub fn execute(mut self) -> Result<(), Error> {
        let (source, inputs, results) = self.example.case();
        let program = septet::assemble(source)?;
        let inputs = StackInputs::new(inputs).expect("the inputs are small");
        let run = Run::new(&program).with_inputs(inputs).with_limits(self.limits.get());

        let start = Instant::now();
        let proved = self.proving.prove(run, &mut self.console)?;
        let report = Report::default()
            .run(&program, &proved.statement.outputs, results, proved.cycles)
            .time("Time", "seconds", start.elapsed())
            .proof(proved.proof.to_bytes().len(), None)
            .security(Security::of(&proved));

        let start = Instant::now();
        septet::verify(&proved.statement, &proved.proof)
            .map_err(|error| Error::Failed(format!("the proof does not verify: {error}")))?;
        let report = report.time("Verified in", "verify_seconds", start.elapsed());
        terminal::print(&report.text(self.format))
    }
}
