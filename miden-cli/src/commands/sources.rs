//! Finds the assembly files that a command line names.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
};

use crate::error::Error;

/// Each named file, and the `.masm` files in and under each named folder, once and in order.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            let entries = entries(&path).map_err(|cause| Error::Read { path, cause })?;
            pending.extend(entries.into_iter().rev());
        } else {
            found.push(path);
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(found)
}

/// Leaves out what is hidden, `target`, and links, which could loop or lead out of the folder.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, kind, path) = (entry.file_name(), entry.file_type()?, entry.path());
        let is_source = kind.is_file() && path.extension().is_some_and(|end| end == "masm");
        let is_wanted = is_source || kind.is_dir() && name != "target";
        if is_wanted && !name.as_encoded_bytes().starts_with(b".") {
            paths.push(if folder == Path::new(".") { name.into() } else { path });
        }
    }
    paths.sort();
    Ok(paths)
}
