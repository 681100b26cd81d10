//! Where in the source a piece of a program came from. No hash covers this.

use alloc::sync::Arc;
use core::ops::Range;

/// The name and text of an assembly file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    /// What messages call the file.
    pub name: Arc<str>,
    /// The whole text.
    pub text: Arc<str>,
}

impl SourceFile {
    #[doc(hidden)]
    pub fn new(name: Arc<str>, text: Arc<str>) -> Self {
        Self { name, text }
    }
}

/// Names an [`Origin`] in a [`Forest`](super::Forest).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OriginId(pub(super) u32);

/// An instruction in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The file that holds it.
    pub file: Arc<SourceFile>,
    /// Its bytes in that file.
    pub bytes: Range<u32>,
    /// The procedure that holds it.
    pub procedure: Arc<str>,
    /// The `exec` by which that procedure was copied into its caller's span, if it was.
    #[doc(hidden)]
    pub inlined_at: Option<OriginId>,
}

impl Origin {
    #[doc(hidden)]
    pub fn new(
        file: Arc<SourceFile>,
        bytes: Range<u32>,
        procedure: Arc<str>,
        inlined_at: Option<OriginId>,
    ) -> Self {
        Self { file, bytes, procedure, inlined_at }
    }

    /// The line on which the instruction starts, counted from 1.
    pub fn line(&self) -> usize {
        let before = self.file.text.bytes().take(self.bytes.start as usize);
        1 + before.filter(|&byte| byte == b'\n').count()
    }

    /// The instruction as it was written.
    pub fn text(&self) -> &str {
        self.file.text.get(self.bytes.start as usize..self.bytes.end as usize).unwrap_or_default()
    }
}
