//! `miden new`

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::{error::Error, printable::inline, terminal};

/// The path and the text of each file. `NAME` stands for the crate's name in both.
const TEMPLATE: [(&str, &str); 4] = [
    ("Cargo.toml", include_str!("template/manifest.toml")),
    ("src/main.rs", include_str!("template/main.rs")),
    ("NAME.inputs", include_str!("template/inputs.json")),
    (".gitignore", "/target\n/NAME.elf\n/NAME.outputs\n/NAME.proof\n"),
];

/// Cargo keeps the first four for folders of its own, and the guest depends on the last.
const RESERVED_NAMES: [&str; 5] = ["build", "deps", "examples", "incremental", "openvm"];

#[derive(clap::Args)]
pub struct New {
    /// Write the guest in Rust
    #[arg(long, required = true)]
    rust: bool,
    /// The folder to make, whose name the crate takes
    #[arg(value_name = "NAME")]
    folder: PathBuf,
}

impl New {
    pub fn execute(self) -> Result<(), Error> {
        let Self { folder, .. } = self;
        let name = crate_name(&folder).map_err(|problem| Error::invalid(&folder, problem))?;
        let cannot_write = |cause| Error::Write { path: folder.clone(), cause };
        // This fails if anything has that name, so all that follows is ours to write or remove.
        fs::create_dir(&folder).map_err(cannot_write)?;
        if let Err(cause) = fill(&folder, name) {
            _ = fs::remove_dir_all(&folder);
            return Err(cannot_write(cause));
        }
        let folder = inline(folder.display());
        terminal::print(&format!("Made {folder}. In it, try `miden run`, `prove` and `verify`."))
    }
}

fn crate_name(folder: &Path) -> Result<&str, &'static str> {
    let name = folder.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_allowed) {
        Err("a crate's name is a letter, then letters, digits, `-` and `_`")
    } else if RESERVED_NAMES.contains(&name) {
        Err("cargo cannot build a guest of this name")
    } else {
        Ok(name)
    }
}

fn fill(folder: &Path, name: &str) -> io::Result<()> {
    fs::create_dir(folder.join("src"))?;
    TEMPLATE.iter().try_for_each(|(path, text)| {
        fs::write(folder.join(path.replace("NAME", name)), text.replace("NAME", name))
    })
}
