//! Numbers and words, as files spell them.

use std::fmt;

use septet::{Digest, Felt, MODULUS};
use serde::{
    Deserialize, Deserializer,
    de::{Error, Visitor},
};

/// A whole number below 2^64: a JSON integer, or decimal or `0x` digits in quotes.
#[derive(Clone, Copy)]
pub struct Integer(pub u64);

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IntegerVisitor { trusts_bare_numbers: true }).map(Self)
    }
}

struct IntegerVisitor {
    /// Miden VM's files have bare numbers in some places, and there any of them must be read.
    trusts_bare_numbers: bool,
}

impl Visitor<'_> for IntegerVisitor {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number below the field modulus, such as \"42\"")
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<u64, E> {
        if !self.trusts_bare_numbers && looks_rounded(value) {
            return Err(E::custom(format!("{value} looks rounded: {WRITE_IT_OUT}")));
        }
        Ok(value)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<u64, E> {
        Err(E::custom(format!(
            "expected a whole number below the field modulus, but {value:?} is a floating-point \
             number and may be rounded: {WRITE_IT_OUT}"
        )))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<u64, E> {
        let digits = text.trim();
        let hex = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
        hex.map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16)).map_err(|_| {
            let text = quote(text);
            E::custom(format!("{text} is not a decimal or 0x number below the field modulus"))
        })
    }
}

const WRITE_IT_OUT: &str = "write the exact digits in quotes";

/// Whether a program that holds numbers as doubles would print this in place of its neighbours.
/// A double that has few digits, such as 10^18, is taken as meant.
fn looks_rounded(value: u64) -> bool {
    let (double, digits) = (value as f64, value.to_string());
    let is_round = digits.trim_end_matches('0').len() <= 12 && double as u64 == value;
    value >= 1 << f64::MANTISSA_DIGITS && double.to_string() == digits && !is_round
}

/// A number below the field modulus, where Miden VM's files have it in quotes.
#[derive(Clone, Copy)]
pub struct Element(Felt);

/// A number below the field modulus, where Miden VM's files have it bare.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Integer")]
pub struct BareElement(pub Felt);

impl TryFrom<Integer> for BareElement {
    type Error = septet::StackError;

    fn try_from(Integer(value): Integer) -> Result<Self, Self::Error> {
        if value >= MODULUS {
            return Err(septet::StackError::NotCanonical(value));
        }
        Ok(Self(Felt::new(value)))
    }
}

impl<'de> Deserialize<'de> for Element {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = deserializer.deserialize_any(IntegerVisitor { trusts_bare_numbers: false })?;
        BareElement::try_from(Integer(value)).map(|bare| Self(bare.0)).map_err(D::Error::custom)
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
        text.trim()
            .parse()
            .map(Self)
            .map_err(|error| format!("{} is not a word: {error}", quote(&text)))
    }
}

/// A text from a file, escaped and short enough for a message.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
