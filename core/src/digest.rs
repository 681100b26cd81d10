//! An RPO hash, and its text form.

use core::{fmt, str::FromStr};

use crate::{Felt, MODULUS, Word};

/// An RPO hash: of a program, a procedure or a Merkle node.
///
/// As text it is 64 hex digits: its four elements in order, each as eight little-endian bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest([u64; 4]);

/// Why text or bytes are not a [`Digest`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DigestError {
    /// The text is too long or too short.
    #[error("a hash has 64 hex digits, not {0}")]
    Length(usize),
    /// The text holds something other than hex digits.
    #[error("{0:?} is not a hex digit")]
    Digit(char),
    /// One of the four parts is no field element.
    #[error("part {0} of the hash is at or above the field modulus")]
    NotCanonical(usize),
}

impl Digest {
    /// Four zeros, which stand in for a child or a caller that does not exist.
    pub const ZERO: Self = Self([0; 4]);

    /// The four elements.
    pub fn word(self) -> Word {
        self.0.map(Felt::new)
    }

    /// The 32 bytes that the text form spells.
    pub fn to_bytes(self) -> [u8; 32] {
        core::array::from_fn(|i| self.0[i / 8].to_le_bytes()[i % 8])
    }

    /// The inverse of [`Self::to_bytes`].
    pub fn from_bytes(bytes: [u8; 32]) -> Result<Self, DigestError> {
        let (chunks, _) = bytes.as_chunks::<8>();
        let parts: [u64; 4] = core::array::from_fn(|i| u64::from_le_bytes(chunks[i]));
        match parts.iter().position(|&part| part >= MODULUS) {
            Some(index) => Err(DigestError::NotCanonical(index)),
            None => Ok(Self(parts)),
        }
    }
}

impl From<Word> for Digest {
    fn from(word: Word) -> Self {
        Self(word.map(|element| element.as_int()))
    }
}

impl FromStr for Digest {
    type Err = DigestError;

    /// Reads 64 hex digits in either case, with or without `0x`.
    fn from_str(text: &str) -> Result<Self, DigestError> {
        let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text);
        let mut bytes = [0; 32];
        for (index, digit) in digits.chars().enumerate() {
            let nibble = digit.to_digit(16).ok_or(DigestError::Digit(digit))?;
            if let Some(byte) = bytes.get_mut(index / 2) {
                *byte = *byte << 4 | nibble as u8;
            }
        }
        if digits.len() != 64 {
            return Err(DigestError::Length(digits.len()));
        }
        Self::from_bytes(bytes)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_bytes().iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{self}")
    }
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::ToString};

    use super::*;

    #[test]
    fn text_round_trips_in_either_case_and_with_a_prefix() {
        let digest = Digest([0xab, 2, 3, MODULUS - 1]);
        let text = digest.to_string();
        assert!(text.starts_with("ab00000000000000"));
        for form in [text.clone(), format!("0x{text}"), format!("0X{}", text.to_uppercase())] {
            assert_eq!(form.parse(), Ok(digest));
        }
    }

    #[test]
    fn bad_text_is_refused_with_its_cause() {
        assert_eq!("abc".parse::<Digest>(), Err(DigestError::Length(3)));
        assert_eq!("é".repeat(32).parse::<Digest>(), Err(DigestError::Digit('é')));
        assert_eq!("f".repeat(64).parse::<Digest>(), Err(DigestError::NotCanonical(0)));
    }
}
