//! Picks the encoding and the rules of a proof by its format.

use alloc::{boxed::Box, vec::Vec};

use super::{
    DecodeError, Format2, MAGIC, Part, Proof, ProofOptions, Protocol, VERSION,
    encoding::take,
    format1::{self, Format1},
};

impl Proof {
    /// Its one encoding.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &self.format().to_le_bytes()].concat();
        let Some(statement) = &self.statement else {
            format1::write(self, &mut bytes);
            return bytes;
        };
        bytes.extend(self.options.id());
        statement.write(&mut bytes);
        self.disclosure.write(&mut bytes);
        self.tables.write(&mut bytes);
        bytes
    }

    /// The length of its encoding in bytes.
    pub fn size(&self) -> usize {
        self.to_bytes().len()
    }

    /// Decodes a proof. Whatever the bytes, it allocates at most a small multiple of their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, DecodeError> {
        let bytes = &mut bytes.strip_prefix(&MAGIC).ok_or(DecodeError::Magic)?;
        let proof = match u16::from_le_bytes(take(bytes)?) {
            format1::VERSION => format1::read(bytes)?,
            VERSION => Self {
                options: ProofOptions::from_id(take(bytes)?).ok_or(DecodeError::Options)?,
                statement: Some(Part::read(bytes)?),
                disclosure: Part::read(bytes)?,
                tables: Part::read(bytes)?,
            },
            version => return Err(DecodeError::Version(version)),
        };
        if bytes.is_empty() { Ok(proof) } else { Err(DecodeError::Trailing(bytes.len())) }
    }

    /// The rules of its format.
    #[doc(hidden)]
    pub fn protocol(&self) -> Box<dyn Protocol> {
        match self.format() {
            1 => Box::new(Format1(self.options)),
            _ => Box::new(Format2 { options: self.options, tables: self.tables.len() }),
        }
    }
}
