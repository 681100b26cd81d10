//! The `.masl` file.
//!
//! | Field | Bytes |
//! | --- | --- |
//! | `SEPTMASL` | 8 |
//! | format version | 4 |
//! | namespace, library version | two texts |
//! | number of modules | 8 |
//! | each module's path and source, in order of path | two texts each |
//! | BLAKE3 hash of all the above | 32 |
//!
//! A text is its length in 8 bytes, then UTF-8. Numbers are little-endian.

use super::{Library, LibraryError, named};

const MAGIC: &[u8] = b"SEPTMASL";
const FORMAT_VERSION: u32 = 1;
const CUT_SHORT: LibraryError = LibraryError::Damaged("it ends too soon");

impl Library {
    /// The contents of a `.masl` file. Equal modules give equal bytes, wherever they were read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let write_text = |bytes: &mut Vec<u8>, text: &str| {
            bytes.extend((text.len() as u64).to_le_bytes());
            bytes.extend(text.as_bytes());
        };
        let mut bytes = [MAGIC, &FORMAT_VERSION.to_le_bytes()].concat();
        write_text(&mut bytes, self.namespace());
        write_text(&mut bytes, self.version());
        bytes.extend((self.modules().len() as u64).to_le_bytes());
        for (path, source) in self.modules() {
            write_text(&mut bytes, &path[self.namespace().len() + "::".len()..]);
            write_text(&mut bytes, source.text());
        }
        let checksum = blake3::hash(&bytes);
        bytes.extend(checksum.as_bytes());
        bytes
    }

    /// Reads a `.masl` file, in time and memory linear in its size.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LibraryError> {
        let mut reader = Reader(bytes.strip_prefix(MAGIC).ok_or(LibraryError::NotALibrary)?);
        let format = u32::from_le_bytes(reader.array()?);
        if format != FORMAT_VERSION {
            return Err(LibraryError::UnknownFormat(format));
        }
        let (fields, checksum) = reader.0.split_last_chunk::<32>().ok_or(CUT_SHORT)?;
        if blake3::hash(&bytes[..bytes.len() - checksum.len()]) != *checksum {
            return Err(LibraryError::Damaged("its checksum does not match"));
        }

        let mut reader = Reader(fields);
        let (namespace, version) = (reader.text()?, reader.text()?);
        // The count reserves nothing: each module must first be found in the bytes.
        let mut modules = Vec::new();
        for _ in 0..u64::from_le_bytes(reader.array()?) {
            modules.push((reader.text()?, reader.text()?));
        }
        if !reader.0.is_empty() {
            return Err(LibraryError::Damaged("bytes follow its last module"));
        }
        let modules = modules.into_iter().map(|(path, text)| (path, named(namespace, path, text)));
        Self::unchecked(namespace, version, modules, None)
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], LibraryError> {
        let (array, rest) = self.0.split_first_chunk().ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(*array)
    }

    fn text(&mut self) -> Result<&'a str, LibraryError> {
        let length = usize::try_from(u64::from_le_bytes(self.array()?)).map_err(|_| CUT_SHORT)?;
        let text = self.0.split_off(..length).ok_or(CUT_SHORT)?;
        str::from_utf8(text).map_err(|_| LibraryError::Damaged("a text in it is not UTF-8"))
    }
}
