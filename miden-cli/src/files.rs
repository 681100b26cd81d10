//! Reading files, and writing them whole or not at all.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::{error::Error, protected::Protected, terminal};

/// Reading stops here, so that an endless file cannot use up the memory.
const MAX_FILE_BYTES: u64 = 1 << 30;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        let mut bytes = Vec::new();
        let file = File::open(path)?;
        if file.metadata()?.len() > MAX_FILE_BYTES
            || file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES
        {
            return Err(io::Error::other("it exceeds the limit of 1 GiB"));
        }
        Ok(bytes)
    };
    read().map_err(|cause| Error::Read { path: path.into(), cause })
}

pub fn read_text(path: &Path) -> Result<String, Error> {
    decode_text(path, read_bytes(path)?)
}

/// Text in any of the encodings that editors save, with `\n` for each line end.
pub fn decode_text(path: &Path, bytes: Vec<u8>) -> Result<String, Error> {
    septet::tools::decode_text(&bytes).map_err(|error| Error::invalid(path, error))
}

pub fn folder_name(dir: &Path) -> Result<String, Error> {
    // A path such as `.` does not spell the name.
    let full = dir.canonicalize().map_err(|cause| Error::Read { path: dir.into(), cause })?;
    Ok(dir.file_name().or(full.file_name()).unwrap_or_default().to_string_lossy().into())
}

/// Fails if a result cannot be written, or would replace an input, another result, or a protected
/// file that is not of the results' own `kind`.
///
/// Commands ask before they start work that may take long.
pub fn check_destinations(
    results: &[&Path],
    kind: Option<Protected>,
    inputs: &[impl AsRef<Path>],
) -> Result<(), Error> {
    let mut taken: Vec<PathBuf> = inputs.iter().flat_map(fs::canonicalize).collect();
    for &path in results {
        if let Draft::File { target, .. } = Draft::new(path, &[]).map_err(write_error(path))? {
            if taken.contains(&target) {
                return Err(write_error(path)(io::Error::other(
                    "the command also uses it for something else",
                )));
            }
            taken.push(target);
        } else if fs::metadata(path).is_ok_and(|stream| stream.len() == 0) {
            // The shell has just made this file, whatever its name says.
            continue;
        }
        check_replaceable(path, kind)?;
    }
    Ok(())
}

/// Fails if `path` is a protected file of another kind than `kind`.
pub fn check_replaceable(path: &Path, kind: Option<Protected>) -> Result<(), Error> {
    match Protected::of(path) {
        Some(found) if Some(found) != kind => {
            let problem = format!("it is {}, which no result replaces", found.name());
            Err(write_error(path)(io::Error::other(problem)))
        }
        _ => Ok(()),
    }
}

/// Ends a command: prints its report and writes its results, or changes no file.
pub fn deliver(report: &str, results: &[(&Path, &[u8])]) -> Result<(), Error> {
    let drafts = Drafts::new(results)?;
    terminal::print(report)?;
    drafts.commit()
}

/// Writes a file on the way to a command's results.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    Drafts::new(&[(path, bytes)])?.commit()
}

/// Results that are ready beside their destinations. Dropping them changes no file.
struct Drafts<'a>(Vec<(&'a Path, Draft<'a>)>);

impl<'a> Drafts<'a> {
    fn new(results: &[(&'a Path, &'a [u8])]) -> Result<Self, Error> {
        let draft =
            |&(path, bytes)| Ok((path, Draft::new(path, bytes).map_err(write_error(path))?));
        results.iter().map(draft).collect::<Result<_, _>>().map(Self)
    }

    /// Puts all results in place, or leaves all files as they were.
    fn commit(mut self) -> Result<(), Error> {
        // A stream cannot be taken back and is the likelier to fail, so it goes first.
        self.0.sort_by_key(|(_, draft)| matches!(draft, Draft::File { .. }));
        let mut replaced = Vec::new();
        let mut drafts = self.0.into_iter().peekable();
        while let Some((path, draft)) = drafts.next() {
            match draft.commit(drafts.peek().is_some()) {
                Ok(undo) => replaced.extend(undo),
                Err(error) => {
                    replaced.into_iter().for_each(Undo::apply);
                    return Err(write_error(path)(error));
                }
            }
        }
        Ok(())
    }
}

enum Draft<'a> {
    /// A temporary file that will be renamed. `target` is absolute and free of links.
    File { contents: NamedTempFile, target: PathBuf },
    /// A pipe or a device, which must be written to rather than replaced.
    Stream { bytes: &'a [u8], path: &'a Path },
}

impl<'a> Draft<'a> {
    fn new(path: &'a Path, bytes: &'a [u8]) -> io::Result<Self> {
        let is_descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name));
        let target = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(old) if is_descriptor || !old.is_file() => return Ok(Self::Stream { bytes, path }),
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            Ok(_) => fs::canonicalize(path)?,
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::Error::other("it names a folder"));
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let path = std::path::absolute(path)?;
                let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
                fs::canonicalize(folder)?.join(name)
            }
            Err(error) => return Err(error),
        };
        Ok(Self::File { contents: temporary(&target, bytes)?, target })
    }

    fn commit(self, keep_undo: bool) -> io::Result<Option<Undo>> {
        match self {
            Self::Stream { bytes, path } => {
                OpenOptions::new().append(true).open(path)?.write_all(bytes)?;
                Ok(None)
            }
            Self::File { contents, target } => {
                let undo = keep_undo.then(|| Undo::new(&target)).transpose()?;
                contents.persist(target)?;
                Ok(undo)
            }
        }
    }
}

/// What a file was before it was replaced.
struct Undo {
    earlier: Option<NamedTempFile>,
    target: PathBuf,
}

impl Undo {
    fn new(target: &Path) -> io::Result<Self> {
        let earlier = target.exists().then(|| temporary(target, File::open(target)?));
        Ok(Self { earlier: earlier.transpose()?, target: target.into() })
    }

    /// The failure that led here is the one to report, so this keeps quiet about its own.
    fn apply(self) {
        match self.earlier {
            Some(earlier) => _ = earlier.persist(self.target),
            None => _ = fs::remove_file(self.target),
        }
    }
}

/// A hidden file beside `target`, with the permissions that `target` has or would get.
fn temporary(target: &Path, mut contents: impl Read) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let mut file =
        tempfile::Builder::new().prefix(".miden").make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(target) {
        file.as_file().set_permissions(old.permissions())?;
    }
    io::copy(&mut contents, file.as_file_mut())?;
    file.as_file().sync_all()?;
    Ok(file)
}

fn write_error(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Write { path: path.into(), cause }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_failure_undoes_the_earlier_results() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, blocked] = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        fs::write(&old, "earlier").unwrap();
        let drafts = Drafts::new(&[(&old, b"1"), (&new, b"2"), (&blocked, b"3")]).unwrap();
        fs::create_dir(&blocked).unwrap();

        assert!(matches!(drafts.commit(), Err(Error::Write { path, .. }) if path == blocked));
        assert_eq!(fs::read_to_string(&old).unwrap(), "earlier");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
}
