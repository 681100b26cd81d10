//! A segment as a job, and its result. Both are for this release only: they are not stored formats.
//!
//! Each is a magic number, the release, its contents and a BLAKE3 checksum of all that.

use septet_air::{
    ProofOptions, TableProof,
    proof::{Challenges, Part},
};
use septet_processor::trace::Capacity;

use super::{ProveError, core::Stretch};
use crate::planner::{MAX_TABLES, Optimize};

const JOB: &[u8; 8] = b"SEPTETJB";
const RESULT: &[u8; 8] = b"SEPTETRS";
const RELEASE: &str = concat!(env!("CARGO_PKG_VERSION"), "\n");

/// What decides the tables of a segment.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub options: ProofOptions,
    pub optimize: Optimize,
    pub capacity: Capacity,
}

impl Settings {
    pub fn to_bytes(self) -> [u8; 5] {
        let [preset, hash, field] = self.options.id();
        let is_small = self.optimize == Optimize::Size;
        [preset, hash, field, is_small.into(), self.capacity.height().ilog2() as u8]
    }

    fn from_bytes([id @ .., is_small, log_height]: [u8; 5]) -> Option<Self> {
        Some(Self {
            options: ProofOptions::from_id(id)?,
            optimize: *[Optimize::Speed, Optimize::Size].get(usize::from(is_small))?,
            capacity: Capacity::of(log_height)?,
        })
    }
}

/// All that proving a segment takes, beside the segment.
pub struct Job {
    pub settings: Settings,
    pub challenges: Challenges,
    /// The position in the proof of the segment's first table.
    pub first_table: u64,
    /// The number of tables in the proof.
    pub tables: u64,
}

/// The tables of one segment, proved.
pub struct JobResult {
    /// They tell the run: no other has the same.
    pub challenges: Challenges,
    pub first_table: u64,
    pub tables: Vec<TableProof>,
}

impl Job {
    pub fn to_bytes(&self, segment: &[u8]) -> Vec<u8> {
        seal(JOB, |bytes| {
            bytes.extend(self.settings.to_bytes());
            self.challenges.write(bytes);
            self.first_table.write(bytes);
            self.tables.write(bytes);
            bytes.extend(segment);
        })
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, Stretch), ProveError> {
        let read = || {
            let (&settings, mut rest) = unseal(JOB, bytes)?.split_first_chunk()?;
            let job = Self {
                settings: Settings::from_bytes(settings)?,
                challenges: Part::read(&mut rest).ok()?,
                first_table: u64::read(&mut rest).ok().filter(|&at| at < MAX_TABLES as u64)?,
                tables: u64::read(&mut rest).ok().filter(|&tables| tables <= MAX_TABLES as u64)?,
            };
            job.challenges.fit(job.settings.options).then_some((job, Stretch::from_bytes(rest)?))
        };
        read().ok_or(ProveError::DamagedJob)
    }
}

impl JobResult {
    pub fn to_bytes(&self) -> Vec<u8> {
        seal(RESULT, |bytes| {
            self.challenges.write(bytes);
            self.first_table.write(bytes);
            self.tables.write(bytes);
        })
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let rest = &mut unseal(RESULT, bytes)?;
        Some(Self {
            challenges: Part::read(rest).ok()?,
            first_table: Part::read(rest).ok()?,
            tables: Part::read(rest).ok()?,
        })
    }
}

/// What `write` writes, between a label and a checksum.
pub fn seal(label: &[u8], write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = [label, RELEASE.as_bytes()].concat();
    write(&mut bytes);
    let checksum = blake3::hash(&bytes);
    bytes.extend(checksum.as_bytes());
    bytes
}

/// The contents, if this release sealed them under `label` and they are whole.
pub fn unseal<'a>(label: &[u8], bytes: &'a [u8]) -> Option<&'a [u8]> {
    let (sealed, checksum) = bytes.split_last_chunk::<32>()?;
    let contents = sealed.strip_prefix(label)?.strip_prefix(RELEASE.as_bytes())?;
    (blake3::hash(sealed) == *checksum).then_some(contents)
}
