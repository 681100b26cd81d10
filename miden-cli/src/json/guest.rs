//! A guest's `.inputs` and `.outputs` files.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::values::quote;
use crate::{error::Error, files};

/// Items may name the same file again and again.
const MAX_INPUT_BYTES: usize = 1 << 30;

const KINDS: &str = r#"expected "0x01" and hex digits, a whole number, {"text": …}, {"file": …}, {"u32": …} or {"u64": …}"#;

/// What a guest reads.
pub struct GuestInput {
    pub items: Vec<Vec<u8>>,
    /// The `.inputs` file, and the files that it names.
    pub files: Vec<PathBuf>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with an `input`")]
struct InputFile {
    #[serde(default)]
    input: Vec<Value>,
}

enum Item<'a> {
    Bytes(Vec<u8>),
    File(&'a str),
}

impl GuestInput {
    /// Reads the given file, or else the `.inputs` file beside `sibling` if there is one.
    pub fn read(given: Option<&Path>, sibling: &Path) -> Result<Self, Error> {
        let path = &given.map_or_else(|| sibling.with_extension("inputs"), Path::to_owned);
        let mut read = Self { items: Vec::new(), files: vec![path.clone()] };
        if given.is_none() && path.symlink_metadata().is_err() {
            return Ok(read);
        }
        // `super::read` tidies spaces, and would change those in a text.
        let InputFile { input } = super::parse(path, &files::read_text(path)?)?;
        let mut total = 0;
        for (index, value) in input.iter().enumerate() {
            let invalid = |problem| Error::invalid(path, format!("input[{index}]: {problem}"));
            let bytes = match item(value).map_err(invalid)? {
                Item::Bytes(bytes) => bytes,
                Item::File(name) => {
                    let file = path.parent().unwrap_or(path).join(name);
                    read.files.push(file.clone());
                    files::read_bytes(&file)?
                }
            };
            total += bytes.len();
            if total > MAX_INPUT_BYTES {
                return Err(invalid("the input exceeds the limit of 1 GiB".into()));
            }
            read.items.push(bytes);
        }
        Ok(read)
    }
}

fn item(value: &Value) -> Result<Item<'_>, String> {
    let only = value.as_object().filter(|object| object.len() == 1);
    let tagged = only.and_then(|object| object.iter().next());
    Ok(Item::Bytes(match (value, tagged.map(|(kind, value)| (kind.as_str(), value))) {
        (Value::String(digits), _) => openvm_item(digits)?,
        // The low word comes first, so a guest may also read a smaller type from this.
        (number @ Value::Number(_), _) | (_, Some(("u64", number))) => {
            integer::<u64>(number)?.to_le_bytes().into()
        }
        (_, Some(("u32", number))) => integer::<u32>(number)?.to_le_bytes().into(),
        (_, Some(("text", Value::String(text)))) => text.as_bytes().into(),
        (_, Some(("file", Value::String(name)))) => return Ok(Item::File(name)),
        _ => return Err(KINDS.into()),
    }))
}

/// `01` and bytes, or `02` and field elements, each of which a guest reads as one byte.
fn openvm_item(digits: &str) -> Result<Vec<u8>, String> {
    let bytes = from_hex(digits).map_err(|problem| format!("{problem}; {KINDS}"))?;
    match bytes.split_first() {
        Some((1, bytes)) => Ok(bytes.into()),
        Some((2, elements)) => {
            let byte = |element: &[u8]| matches!(element, [_, 0, 0, 0]).then(|| element[0]);
            let bytes: Option<_> = elements.chunks(4).map(byte).collect();
            bytes.ok_or_else(|| "after 0x02 come words of 4 bytes, each below 256".into())
        }
        _ => Err(KINDS.into()),
    }
}

/// A JSON integer, or decimal or `0x` digits in quotes.
fn integer<T: TryFrom<u64>>(value: &Value) -> Result<T, String> {
    let from_digits = |text: &str| match text.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok(),
        None => text.parse().ok(),
    };
    let number = value.as_u64().or_else(|| value.as_str().and_then(from_digits));
    let problem = || format!("expected a whole number from 0 to 2^{} - 1", 8 * size_of::<T>());
    number.and_then(|number| number.try_into().ok()).ok_or_else(problem)
}

fn from_hex(digits: &str) -> Result<Vec<u8>, String> {
    hex::decode(digits.strip_prefix("0x").unwrap_or(digits))
        .map_err(|_| format!("{} is not pairs of hex digits", quote(digits)))
}

#[derive(Deserialize, Serialize)]
#[serde(expecting = "an object with an `output`")]
struct OutputFile {
    output: String,
}

/// Reads a guest's `.outputs` file.
pub fn read_revealed(path: &Path) -> Result<Vec<u8>, Error> {
    let OutputFile { output } = super::read(path)?;
    from_hex(&output).map_err(|problem| Error::invalid(path, problem))
}

/// The text of a guest's `.outputs` file.
pub fn format_revealed(bytes: &[u8]) -> String {
    let text = serde_json::to_string_pretty(&OutputFile { output: hex::encode(bytes) });
    text.expect("a string is JSON") + "\n"
}
