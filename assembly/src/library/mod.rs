//! A named set of modules that programs can import.

mod directory;
mod format;

use std::{collections::BTreeMap, io, path::PathBuf, sync::Arc};

use crate::{
    AssemblyError, Limits, Source, catalog::Catalog, error::quote, link::Linker,
    syntax::is_identifier,
};

/// The longest namespace or module path, in bytes.
const MAX_PATH: usize = 1024;

/// Modules under one namespace, kept as source text. Cloning is cheap.
///
/// A module is parsed only when a program refers to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library(Arc<Catalog>);

/// Why a library cannot be made or read.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum LibraryError {
    /// A module does not assemble.
    #[error(transparent)]
    #[diagnostic(transparent)]
    Assembly(#[from] AssemblyError),
    /// A file or folder cannot be read.
    #[error("cannot read {path:?}")]
    Read {
        /// Which one.
        path: PathBuf,
        /// Why not.
        source: io::Error,
    },
    /// No `use` could name the namespace or a module.
    #[error("`{0}` is not a valid name for a library or a module")]
    #[diagnostic(help("start with a lower-case letter, then use letters, digits and `_`"))]
    InvalidName(String),
    /// The version is not three numbers.
    #[error("`{0}` is not a valid version")]
    #[diagnostic(help("write three numbers, as in 0.1.0"))]
    InvalidVersion(String),
    /// Two modules have one path.
    #[error("the module `{0}` is defined twice")]
    #[diagnostic(help("`name.masm` and `name/mod.masm` are the same module"))]
    DuplicateModule(String),
    /// The library's own folder has a `mod.masm`.
    #[error("`mod.masm` is not allowed at the root of a library")]
    #[diagnostic(help("give the module a name of its own"))]
    RootModule,
    /// There is no module.
    #[error("the library has no modules")]
    #[diagnostic(help("a module is a file whose name ends in `.masm`"))]
    Empty,
    /// The bytes are something else.
    #[error("this is not a Septet library")]
    #[diagnostic(help("bundle it from its sources; Miden VM's `.masl` files have another format"))]
    NotALibrary,
    /// The bytes are in another version of the format.
    #[error("the library is in format {0}, which this release cannot read")]
    #[diagnostic(help("bundle it again from its sources"))]
    UnknownFormat(u32),
    /// The bytes were changed or cut short.
    #[error("the library is damaged: {0}")]
    #[diagnostic(help("bundle it again from its sources"))]
    Damaged(&'static str),
}

impl Library {
    /// Makes a library, and checks everything in it but references to other libraries.
    ///
    /// Paths leave out the namespace: `math::u64`. A version is three numbers: `0.1.0`.
    pub fn from_modules(
        namespace: &str,
        version: &str,
        modules: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Source>)>,
    ) -> Result<Self, LibraryError> {
        let library = Self::unchecked(namespace, version, modules, None)?;
        Linker::check_library(library.catalog(), &Limits::default())?;
        Ok(library)
    }

    /// Makes a library of text that is compiled into the binary, without parsing any of it.
    ///
    /// `absent` has the full paths of modules that Miden v0.10.5 has in this namespace. Importing
    /// one that is not among `modules` is an error that says so.
    #[doc(hidden)]
    pub fn embedded(
        namespace: &str,
        version: &str,
        modules: &[(&str, &str)],
        absent: &'static [&'static str],
    ) -> Result<Self, LibraryError> {
        let modules = modules.iter().map(|&(path, text)| (path, named(namespace, path, text)));
        Self::unchecked(namespace, version, modules, Some(absent))
    }

    /// Checks the names, but not the text.
    fn unchecked(
        namespace: &str,
        version: &str,
        sources: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Source>)>,
        absent: Option<&'static [&'static str]>,
    ) -> Result<Self, LibraryError> {
        if namespace.len() > MAX_PATH || !is_identifier(namespace) {
            return Err(LibraryError::InvalidName(quote(namespace)));
        }
        let is_number =
            |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()) && !part.is_empty();
        if version.split('.').count() != 3 || !version.split('.').all(is_number) {
            return Err(LibraryError::InvalidVersion(quote(version)));
        }
        let mut modules = BTreeMap::new();
        for (path, source) in sources {
            let path = path.as_ref();
            if path.len() > MAX_PATH || !path.split("::").all(is_identifier) {
                return Err(LibraryError::InvalidName(quote(path)));
            }
            if modules.insert(format!("{namespace}::{path}"), source.into()).is_some() {
                return Err(LibraryError::DuplicateModule(quote(path)));
            }
        }
        if modules.is_empty() {
            return Err(LibraryError::Empty);
        }
        let (namespace, version) = (namespace.to_owned(), version.to_owned());
        Ok(Self(Arc::new(Catalog { namespace, version, modules, absent })))
    }

    /// The first name in the path of each module.
    pub fn namespace(&self) -> &str {
        &self.0.namespace
    }

    /// The version that its author gave it.
    pub fn version(&self) -> &str {
        &self.0.version
    }

    /// Each module with its full path, in order of path.
    pub fn modules(&self) -> impl ExactSizeIterator<Item = (&str, &Source)> {
        self.0.modules.iter().map(|(path, source)| (path.as_str(), source))
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.0
    }

    pub(crate) fn is_embedded(&self) -> bool {
        self.0.absent.is_some()
    }
}

/// Names a module's text after the file that its path stands for.
fn named(namespace: &str, path: &str, text: &str) -> Source {
    Source::new(format!("{namespace}/{}.masm", path.replace("::", "/")), text)
}
