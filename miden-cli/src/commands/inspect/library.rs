//! What a library holds.

use std::fmt;

use septet::{AssemblyError, AssemblyLimits, Library, Source, tools::syntax};
use serde::Serialize;

/// Where a `.masl` file states its format: after the magic number, in four bytes.
const FORMAT_OFFSET: usize = 8;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "library")]
pub struct LibraryReport<'a> {
    format_version: u32,
    namespace: &'a str,
    version: &'a str,
    bytes: usize,
    modules: Vec<Module<'a>>,
}

#[derive(Serialize)]
struct Module<'a> {
    path: &'a str,
    bytes: usize,
    exports: Vec<&'a str>,
}

impl<'a> LibraryReport<'a> {
    /// `file` is what `library` was read from.
    pub fn new(library: &'a Library, file: &[u8]) -> Result<Self, AssemblyError> {
        let format = file[FORMAT_OFFSET..].first_chunk().expect("the library has a header");
        Ok(Self {
            format_version: u32::from_le_bytes(*format),
            namespace: library.namespace(),
            version: library.version(),
            bytes: file.len(),
            modules: library.modules().map(Module::new).collect::<Result<_, _>>()?,
        })
    }
}

impl<'a> Module<'a> {
    fn new((path, source): (&'a str, &'a Source)) -> Result<Self, AssemblyError> {
        let module = syntax::parse(source, &AssemblyLimits::default())?;
        let exports = module.exports().map(|(name, _)| name).collect();
        Ok(Self { path, bytes: source.text().len(), exports })
    }
}

impl fmt::Display for LibraryReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Library: format {}, {} bytes", self.format_version, self.bytes)?;
        writeln!(f, "Namespace: {}\nVersion: {}", self.namespace, self.version)?;
        write!(f, "Modules: {}", self.modules.len())?;
        for Module { path, bytes, exports } in &self.modules {
            write!(f, "\n\n{path}, {bytes} bytes")?;
            exports.iter().try_for_each(|name| write!(f, "\n  {name}"))?;
        }
        Ok(())
    }
}
