//! Numbers and words, as files spell them.

use std::fmt;

use septet::{Digest, Felt, MODULUS};
use serde::{
    Deserialize, Deserializer,
    de::{Error, Visitor},
};

/// A whole number below 2^64: decimal digits in quotes, or a JSON number.
#[derive(Clone, Copy)]
pub struct Integer(pub u64);

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IntegerVisitor).map(Self)
    }
}

struct IntegerVisitor;

impl Visitor<'_> for IntegerVisitor {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number below the field modulus, such as \"42\"")
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<u64, E> {
        Ok(value)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u64, E> {
        text.parse().map_err(|_| {
            E::custom(format!("{} is not a decimal number below the field modulus", quote(text)))
        })
    }
}

/// An [`Integer`] below the field modulus.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Integer")]
pub struct Element(Felt);

impl TryFrom<Integer> for Element {
    type Error = septet::StackError;

    fn try_from(Integer(value): Integer) -> Result<Self, Self::Error> {
        if value >= MODULUS {
            return Err(septet::StackError::NotCanonical(value));
        }
        Ok(Self(Felt::new(value)))
    }
}

impl From<Element> for Felt {
    fn from(Element(value): Element) -> Self {
        value
    }
}

/// Four elements as 64 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct HexWord(pub Digest);

impl TryFrom<String> for HexWord {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self).map_err(|error| format!("{} is not a word: {error}", quote(&text)))
    }
}

/// A text from a file, escaped and short enough for a message.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
