//! A guest and its configuration as bytes.
//!
//! After the magic number come a byte for the version, the length of the configuration in four
//! little-endian bytes, the configuration as the text of an `openvm.toml` file, the whole ELF file,
//! and last a BLAKE3 checksum of all that. The program hash is not stored but worked out again.

use super::FormatError;
use crate::{Guest, GuestConfig};

/// The first bytes of every compiled guest.
pub const GUEST_MAGIC: &[u8] = b"\xffSEPTRV32";

const VERSION: u8 = 1;

/// The guest with its configuration, its symbols and its debug information.
pub fn encode_guest(guest: &Guest) -> Vec<u8> {
    let config = guest.config().to_toml();
    let length = (config.len() as u32).to_le_bytes();
    let mut bytes = [GUEST_MAGIC, &[VERSION], &length, config.as_bytes(), guest.elf()].concat();
    bytes.extend(blake3::hash(&bytes).as_bytes());
    bytes
}

/// The inverse of [`encode_guest`]. Any bytes are safe to read.
pub fn decode_guest(bytes: &[u8]) -> Result<Guest, FormatError> {
    match bytes.strip_prefix(GUEST_MAGIC).ok_or(FormatError::Magic)? {
        [] | [VERSION, ..] => read(bytes).ok_or(FormatError::Damaged),
        &[version, ..] => Err(FormatError::Version(version.into())),
    }
}

fn read(bytes: &[u8]) -> Option<Guest> {
    let (checked, checksum) = bytes.split_last_chunk::<32>()?;
    if blake3::hash(checked) != *checksum {
        return None;
    }
    let (length, rest) = checked.get(GUEST_MAGIC.len() + 1..)?.split_first_chunk()?;
    let (config, elf) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    let config = GuestConfig::from_toml(str::from_utf8(config).ok()?).ok()?;
    Some(Guest::from_elf(elf).ok()?.with_config(config))
}
