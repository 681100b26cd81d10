//! Why a command fails, and how that is shown.

use std::{
    fmt::Display,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, SourceSpan};
use septet::{
    AssemblyError, Excerpt, ExecutionError, LibraryError, ProveError, VerifyError,
    compiled::FormatError,
};

#[derive(Debug, thiserror::Error, Diagnostic)]
pub enum Error {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot write to standard output: {0}")]
    Stdout(io::Error),
    #[error("{0}")]
    Failed(String),
    #[error("{}: {problem}", path.display())]
    Invalid { path: PathBuf, problem: String },
    #[error("{}: {error}", path.display())]
    #[diagnostic(forward(error))]
    LibraryFile { path: PathBuf, error: LibraryError },
    #[error(transparent)]
    #[diagnostic(transparent)]
    Library(#[from] LibraryError),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Assembly(#[from] AssemblyError),
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error(transparent)]
    Prove(ProveError),
    #[error("{} does not verify: {error}\n{claim}", path.display())]
    Refused { path: PathBuf, error: VerifyError, claim: String },
    #[error("{error}")]
    Execution {
        error: ExecutionError,
        #[source_code]
        excerpt: Option<Arc<Excerpt>>,
        #[label("failed here")]
        instruction: Option<SourceSpan>,
    },
}

impl Error {
    /// A file whose contents are wrong.
    pub fn invalid(path: &Path, problem: impl Display) -> Self {
        Self::Invalid { path: path.into(), problem: problem.to_string() }
    }

    /// The message, with the source line and the hint if there are any.
    pub fn report(&self) -> String {
        let mut theme = GraphicalTheme::unicode_nocolor();
        theme.characters.error = "error:".into();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        let mut report = String::new();
        match handler.render_report(&mut report, self) {
            Ok(()) => report.trim().into(),
            Err(_) => format!("error: {self}"),
        }
    }
}

impl From<ProveError> for Error {
    fn from(error: ProveError) -> Self {
        match error {
            ProveError::Execution(error) => error.into(),
            _ => Self::Prove(error),
        }
    }
}

impl From<ExecutionError> for Error {
    fn from(error: ExecutionError) -> Self {
        let excerpt = error.origin().map(|origin| {
            Excerpt::new(&origin.file, origin.bytes.start as usize..origin.bytes.end as usize)
        });
        Self::Execution {
            error,
            instruction: excerpt.as_ref().map(Excerpt::span),
            excerpt: excerpt.map(Arc::new),
        }
    }
}
