//! What a guest needs to be told beside its ELF file.

use num_bigint::BigUint;
use septet_air::components::rv::{
    layout::MAX_OUTPUT_BYTES,
    setting::{List, MAX_ENTRIES, Setting},
};

use super::GuestFault;
use crate::components::algebra::words;

/// What a guest's `openvm.toml` says. The program hash covers all of it but the names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GuestConfig {
    output_size: usize,
    /// The entries of each [`List`] of moduli.
    pub(super) lists: [Vec<Entry>; 3],
}

/// A field or a curve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// That of its type in the guest. A plain modulus has none.
    pub name: String,
    pub modulus: BigUint,
    /// A curve's coefficient of `x`.
    pub coefficient: BigUint,
}

/// Why a configuration is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// The output cannot have this many bytes.
    #[error("`num_public_values` must be a power of two from 8 to {MAX_OUTPUT_BYTES}, not {0}")]
    OutputSize(usize),
    /// The text is not that of an `openvm.toml` file.
    #[error("{0}")]
    File(String),
}

impl Default for GuestConfig {
    fn default() -> Self {
        Self { output_size: 32, lists: Default::default() }
    }
}

impl GuestConfig {
    /// Lets the guest reveal this many bytes in place of 32: its `num_public_values`.
    pub fn with_output_size(self, bytes: usize) -> Result<Self, ConfigError> {
        let is_allowed = bytes.is_power_of_two() && (8..=MAX_OUTPUT_BYTES).contains(&bytes);
        is_allowed
            .then_some(Self { output_size: bytes, ..self })
            .ok_or(ConfigError::OutputSize(bytes))
    }

    /// The bytes that the guest reveals.
    pub fn output_size(&self) -> usize {
        self.output_size
    }

    /// Adds an entry to a list, or says why it cannot.
    pub(super) fn add(&mut self, list: List, entry: Entry) -> Result<(), String> {
        let entries = &mut self.lists[list as usize];
        if entries.len() == MAX_ENTRIES {
            return Err(format!("there is room for {MAX_ENTRIES} entries"));
        }
        if !(2..=384).contains(&entry.modulus.bits()) {
            return Err("a modulus must be from 2 to 2^384 - 1".into());
        }
        if entry.coefficient >= entry.modulus {
            return Err("a curve's `a` must be below its modulus".into());
        }
        entries.push(entry);
        Ok(())
    }

    /// An entry as a proof has it. The modulus fixes the width, since no instruction tells it.
    pub(super) fn setting(&self, list: List, index: u64) -> Result<Setting<u64>, GuestFault> {
        let (entries, what) = match list {
            List::Modular => (&self.lists[0], "modulus"),
            List::Complex => (&self.lists[1], "Fp2 field"),
            List::Curves | List::Coefficients => (&self.lists[2], "curve"),
        };
        let entry = entries
            .get(index as usize)
            .ok_or(GuestFault::Unlisted { what, index: index as usize })?;
        let value =
            words(if list == List::Coefficients { &entry.coefficient } else { &entry.modulus });
        let words = if entry.modulus.bits() <= 256 { 8 } else { 12 };
        Ok(Setting { list: list as u64, index, words, value })
    }

    /// Every entry.
    pub(super) fn settings(&self) -> impl Iterator<Item = Setting<u64>> {
        let lists = [List::Modular, List::Complex, List::Curves, List::Coefficients].into_iter();
        lists.flat_map(move |list| (0..).map_while(move |index| self.setting(list, index).ok()))
    }
}
