//! Why a command fails, and how that is shown.

use std::{
    fmt::Display,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, SourceSpan};
use septet::{
    AssemblyError, DemandError, Diagnosis, ElfError, Excerpt, ExecutionError, Fault, Guest,
    GuestError, GuestFault, LibraryError, ProveError,
    compiled::FormatError,
    tools::{ErrorKind, machine::MAX_CYCLES},
};

use crate::printable::inline;

/// Words in the name of each limit, and its flag.
const LIMIT_FLAGS: [(&str, &str); 10] = [
    ("cycles", "--max-cycles"),
    ("nested calls", "--max-call-depth"),
    ("stack cells", "--max-stack-depth"),
    ("memory words", "--max-memory-words"),
    ("advice", "--max-advice"),
    ("hint steps", "--max-hint-steps"),
    ("bytes of source", "--max-source-bytes"),
    ("nested blocks", "--max-nesting"),
    ("unrolled", "--max-unrolled-operations"),
    ("stored", "--max-stored-items"),
];

const BUDGET_HINT: &str = "
  `--max-memory`, `ulimit -v` and `ulimit -d` each bound the budget
  under `ulimit`, fewer threads need less: set RAYON_NUM_THREADS";

#[derive(Debug, thiserror::Error, Diagnostic)]
pub enum Error {
    #[error("cannot read {}: {cause}", inline(path.display()))]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", inline(path.display()))]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot write to standard output: {0}")]
    Stdout(io::Error),
    #[error("{}", inline(.0))]
    Failed(String),
    #[error("{} is missing\n{advice}", inline(part))]
    Missing { part: String, advice: String },
    #[error("{}: {}", inline(path.display()), inline(problem))]
    Invalid { path: PathBuf, problem: String },
    #[error("{}: {error}", inline(path.display()))]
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
    #[error("{}", inline(.0))]
    Prove(ProveError),
    #[error("{} does not verify: {error}\n{details}", inline(path.display()))]
    Refused { path: PathBuf, error: Box<DemandError>, details: String },
    #[error(
        "{} alone is no verdict: a program or its hash is required\n{advice}",
        inline(path.display())
    )]
    ProofAlone { path: PathBuf, advice: String },
    #[error("{}: {error}\n{}", inline(path.display()), ElfError::ADVICE)]
    Elf { path: PathBuf, error: ElfError },
    #[error(transparent)]
    Guest(Box<Diagnosis>),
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

    pub fn of_guest(guest: &Guest, error: GuestError) -> Self {
        Self::Guest(Diagnosis::new(guest, error).into())
    }

    /// The message, with the source line and the hint if there are any.
    pub fn report(&self) -> String {
        let mut theme = GraphicalTheme::unicode_nocolor();
        theme.characters.error = "error:".into();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        let mut report = String::new();
        if handler.render_report(&mut report, self).is_err() {
            report = format!("error: {self}");
        }
        let flag = self.limit_flag().map(|flag| format!("\n  `{flag} N` raises this limit"));
        let budget = matches!(self, Self::Prove(ProveError::Budget { .. })).then_some(BUDGET_HINT);
        format!("{}{}", report.trim(), flag.as_deref().or(budget).unwrap_or_default())
    }

    /// The flag that raises the limit which was exceeded.
    fn limit_flag(&self) -> Option<&'static str> {
        let resource = match self {
            Self::Execution { error, .. } => match *error.fault() {
                Fault::Limit { resource: "cycles", limit: MAX_CYCLES } => return None,
                Fault::Limit { resource, .. } => resource,
                _ => return None,
            },
            Self::Guest(diagnosis) => match diagnosis.error.fault {
                GuestFault::CycleLimit(limit) if limit < MAX_CYCLES => "cycles",
                GuestFault::MemoryLimit(_) => "memory words",
                GuestFault::HintLimit(_) => "hint steps",
                _ => return None,
            },
            Self::Assembly(error) => match *error.kind() {
                ErrorKind::LimitExceeded { what, .. } => what,
                _ => return None,
            },
            _ => return None,
        };
        LIMIT_FLAGS.iter().find(|(words, _)| resource.contains(words)).map(|&(_, flag)| flag)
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
