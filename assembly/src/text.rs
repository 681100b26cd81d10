//! From the bytes that editors save to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Bytes that are no text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// They start as one encoding and do not go on in it.
    #[error("line {line} is not {encoding} text")]
    Damaged {
        /// The first line that is damaged, counted from 1.
        line: usize,
        /// The name of the encoding.
        encoding: &'static str,
    },
    /// They hold a zero.
    #[error("it is not text in UTF-8, UTF-16 or Windows-1252")]
    Binary,
}

/// Reads UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
///
/// Another code page is taken for Windows-1252. That can change only comments and quoted names,
/// which no hash covers.
pub fn decode_text(bytes: &[u8]) -> Result<String, TextError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        return Err(TextError::Binary);
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged {
        let good = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = good.split('\n').count();
        return Err(TextError::Damaged { line, encoding: encoding.name() });
    }
    Ok(text)
}

/// Source and JSON start with a character below 256, so UTF-16 shows by a zero beside it.
fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
