//! A proof: one winterfell proof for each table, tied together by shared challenges.

mod challenges;
mod options;
mod table_air;
mod types;

pub use challenges::Challenges;
pub use options::{BLOWUP, FOLDING, HashFunction, Preset, ProofOptions, UnknownPreset};
pub use table_air::{Carry, TableAir, TableClaim};
pub use types::Task;
