//! Reads a library from a folder.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::Path,
};

use super::{Library, LibraryError};
use crate::{Limits, Source, decode_text};

impl Library {
    /// Makes a library of the `.masm` files under a folder, and checks it as
    /// [`Self::from_modules`] does.
    ///
    /// `a/b.masm` and `a/b/mod.masm` both stand for `namespace::a::b`. Links to folders are not
    /// followed.
    pub fn from_dir(
        namespace: &str,
        version: &str,
        dir: impl AsRef<Path>,
    ) -> Result<Self, LibraryError> {
        let mut modules = Vec::new();
        let mut folders = vec![(dir.as_ref().to_owned(), Vec::new())];
        while let Some((folder, names)) = folders.pop() {
            for entry in fs::read_dir(&folder).map_err(unreadable(&folder))? {
                let entry = entry.map_err(unreadable(&folder))?;
                let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
                let mut names: Vec<String> = names.clone();
                if entry.file_type().map_err(unreadable(&path))?.is_dir() {
                    names.push(name);
                    folders.push((path, names));
                } else if let Some(stem) = name.strip_suffix(".masm") {
                    names.extend((stem != "mod").then(|| stem.to_owned()));
                    if names.is_empty() {
                        return Err(LibraryError::RootModule);
                    }
                    let text = read_module(&path).map_err(unreadable(&path))?;
                    modules.push((names.join("::"), Source::new(path.to_string_lossy(), text)));
                }
            }
        }
        Self::from_modules(namespace, version, modules)
    }
}

fn read_module(path: &Path) -> io::Result<String> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let most = u64::from(Limits::default().source_bytes) + 1;
    let mut bytes = Vec::new();
    if File::open(path)?.take(most).read_to_end(&mut bytes)? as u64 == most {
        return Err(io::Error::other(format!("it exceeds the limit of {} bytes", most - 1)));
    }
    decode_text(&bytes).map_err(io::Error::other)
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> LibraryError {
    move |source| LibraryError::Read { path: path.to_owned(), source }
}
