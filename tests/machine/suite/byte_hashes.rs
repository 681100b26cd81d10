//! SHA-256 and Keccak.

use crate::library_reference::Sample;

pub fn sample(_module: &str, _name: &str) -> Option<Sample> {
    None
}
