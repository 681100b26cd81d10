//! Recognises the files that no result may replace.

use std::{fs::File, io::Read, path::Path};

/// Enough to get past the comments at the top of a source.
const HEAD_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protected {
    Source,
    Library,
    Compiled,
    Elf,
}

impl Protected {
    /// What the file at `path` is: by its content, or else by its name or that of a link's target.
    pub fn of(path: &Path) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        Self::by_content(path)
            .or_else(|| Self::by_name(&path.canonicalize().ok()?))
            .or_else(|| Self::by_name(path))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "a source",
            Self::Library => "a library",
            Self::Compiled => "a compiled program",
            Self::Elf => "an ELF file",
        }
    }

    fn by_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "masm" => Some(Self::Source),
            "masl" => Some(Self::Library),
            "masb" => Some(Self::Compiled),
            "elf" => Some(Self::Elf),
            _ => None,
        }
    }

    fn by_content(path: &Path) -> Option<Self> {
        let mut head = Vec::new();
        File::open(path).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
        let magics: [(&[u8], _); 4] = [
            (b"\x7fELF", Self::Elf),
            (b"SEPTMASL", Self::Library),
            (septet::compiled::MAGIC, Self::Compiled),
            (septet::compiled::GUEST_MAGIC, Self::Compiled),
        ];
        let marked = magics.into_iter().find(|(magic, _)| head.starts_with(magic));
        marked.map(|(_, kind)| kind).or_else(|| starts_as_assembly(&head).then_some(Self::Source))
    }
}

/// Only the first word counts: a source that does not parse yet is worth as much as one that does.
fn starts_as_assembly(head: &[u8]) -> bool {
    let text = septet::tools::decode_text(head);
    let text = text.unwrap_or_else(|_| String::from_utf8_lossy(head).into_owned());
    let code = text.lines().flat_map(|line| line.split('#').next());
    code.flat_map(str::split_whitespace).next().is_some_and(|word| {
        let keyword = word.split_once('.').map(|(keyword, _)| keyword);
        word == "begin" || matches!(keyword, Some("use" | "const" | "proc" | "export"))
    })
}
