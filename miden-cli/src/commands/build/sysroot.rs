//! A sysroot that holds the source of `std`.
//!
//! Cargo hashes the place of that source into the names of symbols, which order the code. Only in
//! a sysroot is the place the same for everyone.

#[cfg(unix)]
use std::os::unix::fs::symlink;
#[cfg(windows)]
use std::os::windows::fs::symlink_dir as symlink;
use std::{
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
};

use crate::error::Error;

/// Where the source of `std` lies in a sysroot.
pub const LIBRARY: &str = "lib/rustlib/src/rust/library";

pub enum Sysroot {
    /// The compiler's own has rust-src.
    Own(PathBuf),
    /// One must be made of links to the host's libraries and tools, and to rust-src.
    Linked { host: PathBuf, library: PathBuf },
}

impl Sysroot {
    /// Returns its folder, which it makes in cargo's `target` folder if it must.
    pub fn prepare(&self, target: &Path) -> Result<PathBuf, Error> {
        let (host, library) = match self {
            Self::Own(folder) => return Ok(folder.clone()),
            Self::Linked { host, library } => (host, library),
        };
        // Other parts get another folder, so no link ever changes.
        let mut hasher = DefaultHasher::new();
        (host, library).hash(&mut hasher);
        let folder = target.join(format!("sysroot-{:016x}", hasher.finish()));
        let host_link = folder.join("lib/rustlib").join(host.file_name().unwrap_or_default());
        match link(host, &host_link).and_then(|()| link(library, &folder.join(LIBRARY))) {
            Ok(()) => Ok(folder),
            Err(cause) => Err(Error::Write { path: folder, cause }),
        }
    }
}

fn link(original: &Path, link: &Path) -> io::Result<()> {
    link.parent().map_or(Ok(()), fs::create_dir_all)?;
    match symlink(original, link) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        result => result,
    }
}
