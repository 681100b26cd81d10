//! What a long run keeps on disk.

use std::{
    collections::HashMap,
    env, fs,
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use septet_processor::trace::Capacity;
use tempfile::NamedTempFile;

use super::{
    ProveError,
    job::{seal, unseal},
};

/// The file that holds the size of a work folder's segments.
const SIZE: &str = "segment-size";

fn failure(folder: &Path) -> impl Fn(io::Error) -> ProveError {
    move |cause| ProveError::Storage { folder: folder.into(), cause }
}

/// The recorded segments, in a file that has no name and so ends with the process.
#[derive(Debug)]
pub struct Spool {
    folder: PathBuf,
    file: Mutex<File>,
    segments: Vec<Range<u64>>,
}

impl Spool {
    pub fn new(work_dir: &WorkDir) -> Result<Self, ProveError> {
        let folder = work_dir.0.clone().unwrap_or_else(env::temp_dir);
        let file = tempfile::tempfile_in(&folder).map_err(failure(&folder))?;
        Ok(Self { folder, file: Mutex::new(file), segments: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.segments.len()
    }

    /// Appends a segment. All are pushed before any is read.
    pub fn push(&mut self, segment: &[u8]) -> Result<(), ProveError> {
        let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.write_all(segment).map_err(failure(&self.folder))?;
        let start = self.segments.last().map_or(0, |last| last.end);
        self.segments.push(start..start + segment.len() as u64);
        Ok(())
    }

    pub fn read(&self, index: usize) -> Result<Vec<u8>, ProveError> {
        let Range { start, end } = self.segments[index];
        let mut bytes = vec![0; (end - start) as usize];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let read = file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes));
        read.map(|()| bytes).map_err(failure(&self.folder))
    }
}

/// The Merkle trees of the first pass, in another such file. They only save time, so what does not
/// fit or cannot be written is left out.
pub struct Trees {
    file: Option<File>,
    limit: u64,
    segments: HashMap<usize, Range<u64>>,
}

impl Trees {
    pub fn new(work_dir: &WorkDir, limit: u64) -> Self {
        let file = tempfile::tempfile_in(work_dir.0.clone().unwrap_or_else(env::temp_dir)).ok();
        Self { file, limit, segments: HashMap::new() }
    }

    pub fn forget(&mut self, segment: usize) {
        self.segments.remove(&segment);
    }

    /// Adds the next tree of `segment`. All are appended before any is read.
    pub fn append(&mut self, segment: usize, write: impl FnOnce(&mut File) -> io::Result<()>) {
        let Some(file) = &mut self.file else { return };
        let Some(start) = file.stream_position().ok().filter(|&start| start < self.limit) else {
            return;
        };
        match write(file).and_then(|()| file.stream_position()) {
            Ok(end) => self.segments.entry(segment).or_insert(start..start).end = end,
            Err(_) => self.file = None,
        }
    }

    /// The trees of the first so many tables of `segment`.
    pub fn of(&mut self, segment: usize) -> Box<dyn Read + '_> {
        match (&mut self.file, self.segments.get(&segment)) {
            (Some(file), Some(range)) => match file.seek(SeekFrom::Start(range.start)) {
                Ok(_) => Box::new(file.take(range.end - range.start)),
                Err(_) => Box::new(io::empty()),
            },
            _ => Box::new(io::empty()),
        }
    }
}

/// The folder that keeps finished work, if there is one.
#[derive(Default)]
pub struct WorkDir(pub Option<PathBuf>);

impl WorkDir {
    /// Makes the folder, and returns the size of segment to use: that of the work in it if that
    /// fits the `allowed`, since more free memory should not waste what is done.
    pub fn prepare(&self, allowed: Capacity) -> Result<Capacity, ProveError> {
        self.0.iter().try_for_each(|folder| fs::create_dir_all(folder).map_err(failure(folder)))?;
        let earlier = || Capacity::of(*unseal(SIZE.as_bytes(), &self.find(SIZE)?)?.first()?);
        let capacity = earlier().map_or(allowed, |earlier| earlier.min(allowed));
        self.keep(
            SIZE,
            &seal(SIZE.as_bytes(), |bytes| bytes.push(capacity.height().ilog2() as u8)),
        )?;
        Ok(capacity)
    }

    /// A file's bytes, which the caller must check. What cannot be read is worked out again.
    pub fn find(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.as_ref()?.join(name)).ok()
    }

    /// Removes a file, if it can.
    pub fn remove(&self, name: &str) {
        self.0.iter().for_each(|folder| _ = fs::remove_file(folder.join(name)));
    }

    /// Writes a file whole or not at all, for its owner's eyes only.
    pub fn keep(&self, name: &str, bytes: &[u8]) -> Result<(), ProveError> {
        let Some(folder) = &self.0 else { return Ok(()) };
        let write = || -> io::Result<()> {
            let mut file = NamedTempFile::new_in(folder)?;
            file.write_all(bytes)?;
            file.persist(folder.join(name))?;
            Ok(())
        };
        write().map_err(failure(folder))
    }
}
