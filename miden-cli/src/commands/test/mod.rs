//! `miden test`

mod case;
mod report;

use std::path::{Path, PathBuf};

use case::Case;
use report::{Report, Verdict};
use septet::{Assembler, Excerpt, ExecutionError, ProofOptions, Run, Source};

use super::{limits::RunLimits, program::LinkArgs, sources};
use crate::{error::Error, files, json::Inputs, printable::inline};

#[derive(clap::Args)]
pub struct Test {
    /// Files, or folders of .masm files, whose `test_` procedures to run
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Run only the tests with this text in their name
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// Also prove and verify each run that ends without an error
    #[arg(long)]
    prove: bool,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    limits: RunLimits,
}

impl Test {
    pub fn execute(self) -> Result<(), Error> {
        let assembler = self.link.assembler()?;
        let mut report = Report::new(self.json);
        for path in sources::find(&self.paths)? {
            match self.test_file(&assembler, &path, &mut report) {
                Ok(()) => {}
                Err(error @ Error::Stdout(_)) => return Err(error),
                Err(error) => report.add(&path, None, Verdict::Failed { error: error.report() })?,
            }
        }
        report.finish(self.filter.as_deref())
    }

    /// Fails for what is wrong with the whole file. Its tests' verdicts go to `report`.
    fn test_file(
        &self,
        assembler: &Assembler,
        path: &Path,
        report: &mut Report,
    ) -> Result<(), Error> {
        let source = Source::new(path.to_string_lossy(), files::read_text(path)?);
        let mut cases = case::find(&source)?;
        cases.retain(|case| case.name.contains(self.filter.as_deref().unwrap_or_default()));
        if cases.is_empty() {
            return Ok(());
        }
        let inputs = Inputs::read(None, path)?;
        let (stack, advice) = (inputs.stack(), inputs.advice()?);
        for case in &cases {
            let program = assembler.assemble_procedure(&source, case.name)?;
            let run = || {
                Run::new(&program)
                    .with_inputs(stack.clone())
                    .with_advice(advice.clone())
                    .with_limits(self.limits.get())
            };
            let verdict = self.judge(&source, case, run);
            let verdict = verdict.unwrap_or_else(|error| Verdict::Failed { error: error.report() });
            report.add(path, Some(case.name), verdict)?;
        }
        Ok(())
    }

    fn judge<'a>(
        &self,
        source: &Source,
        case: &Case<'_>,
        run: impl Fn() -> Run<'a>,
    ) -> Result<Verdict, Error> {
        let place = || format!("{}:{}", inline(source.name()), case.line);
        match (run().execute(), &case.expected_failure) {
            (Ok(outcome), None) => {
                if self.prove {
                    let proved = run().prove(ProofOptions::default())?;
                    septet::verify(&proved.statement, &proved.proof).map_err(|error| {
                        Error::Failed(format!("{}: the proof does not verify: {error}", place()))
                    })?;
                }
                Ok(Verdict::Passed { cycles: outcome.cycles, proved: self.prove })
            }
            (Ok(_), Some(_)) => {
                Err(Error::Failed(format!("{}: the test should fail, but it passed", place())))
            }
            (Err(error), None) => Err(shown_in(source, error)),
            (Err(error), Some(text)) if case::mentions(&error.fault().to_string(), text) => {
                Ok(Verdict::FailedAsExpected { cause: error.fault().to_string() })
            }
            (Err(error), Some(text)) => {
                let found = shown_in(source, error).report();
                let error = format!("{}: the error should mention `{text}`\n{found}", place());
                Ok(Verdict::Failed { error })
            }
        }
    }
}

/// Marks the test file's own line, even if the failure is deep in a library.
fn shown_in(source: &Source, failure: ExecutionError) -> Error {
    let mut origins = failure.origin().into_iter().chain(failure.callers());
    let own = origins.find(|origin| *origin.file.name == *source.name()).map(|origin| {
        Excerpt::new(&origin.file, origin.bytes.start as usize..origin.bytes.end as usize)
    });
    let mut error = Error::from(failure);
    if let (Error::Execution { excerpt, instruction, .. }, Some(own)) = (&mut error, own) {
        *instruction = Some(own.span());
        *excerpt = Some(own.into());
    }
    error
}
