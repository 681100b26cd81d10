//! The text that is assembled.

use std::sync::Arc;

use septet_core::program::SourceFile;

use crate::{AssemblyError, ErrorKind, span::Span};

/// Assembly text, with the name by which messages call it. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source(Arc<SourceFile>);

impl Source {
    /// Names a text, usually after its file.
    pub fn new(name: impl Into<Arc<str>>, text: impl Into<Arc<str>>) -> Self {
        Self(Arc::new(SourceFile::new(name.into(), text.into())))
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn file(&self) -> &Arc<SourceFile> {
        &self.0
    }

    pub(crate) fn error(&self, span: Span, kind: ErrorKind) -> AssemblyError {
        AssemblyError::new(&self.0, span, kind)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::new("<source>", text)
    }
}

impl From<&String> for Source {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Source> for Source {
    fn from(source: &Source) -> Self {
        source.clone()
    }
}
