//! A proof as bytes.
//!
//! Numbers are little-endian and of fixed width. A list starts with its length as a `u32`, and an
//! element is a `u64` below the modulus. So each proof has exactly one encoding.
//!
//! ```text
//! proof      = magic, version: u16, preset: u8, hash: u8, degree of the field: u8,
//!              statement, disclosure, [table]
//! statement  = 1: u8, program hash: digest, kernel: [digest], inputs: [element],
//!              outputs: [element]
//!            | 2: u8, program hash: digest, revealed: [u8]
//! digest     = four elements
//! disclosure = overflow ids: [element], underflows: element, kernel uses: [element]
//! table      = [instance], degree: u8, log2 of height: u8, log2 of blowup: u8,
//!              root: [u8], pin: [element], total: [element], stark
//! instance   = component: u8, carried: [element]
//! stark      = commitments: [u8], trace frame: [u8], composition frame: [u8], [opening],
//!              remainder: [u8], nonce: u64
//! opening    = rows: [u8], nodes: [u8]
//! ```

use alloc::vec::Vec;

use septet_core::{Digest, Felt, Kernel, STACK_WINDOW, StackInputs, StackOutputs, canonical};

use super::{
    BLOWUPS, Challenges, Header, Instance, MAX_HEIGHT, Opening, Stark, TableProof, VERSION,
};
use crate::{Statement, components::Component, statement::Disclosure};

/// What every proof starts with.
pub const MAGIC: [u8; 8] = *b"SEPTETPF";

/// How a statement names the core that runs Miden assembly.
const STACK_CORE: u8 = 1;
/// How it names the RISC-V core.
const RISCV_CORE: u8 = 2;

/// Why some bytes are no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The magic number is missing.
    #[error("this is not a Septet proof")]
    Magic,
    /// The format is another.
    #[error("the proof has format version {0}, and this release reads versions 1 to {VERSION}")]
    Version(u16),
    /// The options are not among the presets.
    #[error("the proof names an unknown security level or hash function")]
    Options,
    /// No component has this id.
    #[error("the proof uses component {0}, which this release does not have")]
    Component(u8),
    /// A table has too many rows: 2 to this power.
    #[error("the proof is damaged: it has a table of 2^{0} rows")]
    Height(u8),
    /// A table has too large a blowup: 2 to this power.
    #[error("the proof is damaged: it has a table with a blowup of 2^{0}")]
    Blowup(u8),
    /// The statement is of an unknown kind, or is not written as the prover writes it.
    #[error("the proof is damaged: its statement is malformed")]
    Statement,
    /// A number is no field element.
    #[error("the proof is damaged: it holds a value at or above the field modulus")]
    Element,
    /// The bytes end inside the proof.
    #[error("the proof is cut short or damaged")]
    Truncated,
    /// This many bytes follow the proof.
    #[error("the proof is damaged: {0} bytes follow its end")]
    Trailing(usize),
}

pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], DecodeError> {
    let (first, rest) = bytes.split_first_chunk().ok_or(DecodeError::Truncated)?;
    *bytes = rest;
    Ok(*first)
}

/// A part of a proof.
pub trait Part: Sized {
    /// The length of its shortest encoding.
    const MIN_SIZE: usize;

    /// Appends its encoding.
    fn write(&self, bytes: &mut Vec<u8>);

    /// Takes its encoding off the front of `bytes`.
    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError>;
}

impl Part for u8 {
    const MIN_SIZE: usize = 1;

    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.push(*self);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        take(bytes).map(Self::from_le_bytes)
    }
}

impl Part for u64 {
    const MIN_SIZE: usize = 8;

    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_le_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        take(bytes).map(Self::from_le_bytes)
    }
}

impl Part for Felt {
    const MIN_SIZE: usize = 8;

    fn write(&self, bytes: &mut Vec<u8>) {
        self.as_int().write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        canonical(u64::read(bytes)?).ok_or(DecodeError::Element)
    }
}

impl Part for Component {
    const MIN_SIZE: usize = 1;

    fn write(&self, bytes: &mut Vec<u8>) {
        self.id().write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        let id = u8::read(bytes)?;
        Self::from_id(id).ok_or(DecodeError::Component(id))
    }
}

impl<T: Part> Part for Vec<T> {
    const MIN_SIZE: usize = 4;

    fn write(&self, bytes: &mut Vec<u8>) {
        let length = u32::try_from(self.len()).expect("no list in a proof has 2^32 items");
        bytes.extend(length.to_le_bytes());
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        let length = u32::from_le_bytes(take(bytes)?) as usize;
        // The only allocation in the parser: for no more items than the bytes could hold.
        if length > bytes.len() / T::MIN_SIZE {
            return Err(DecodeError::Truncated);
        }
        let mut items = Self::with_capacity(length);
        for _ in 0..length {
            items.push(T::read(bytes)?);
        }
        Ok(items)
    }
}

impl Part for Digest {
    const MIN_SIZE: usize = 4 * Felt::MIN_SIZE;

    fn write(&self, bytes: &mut Vec<u8>) {
        self.word().iter().for_each(|element| element.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok([Felt::read(bytes)?, Felt::read(bytes)?, Felt::read(bytes)?, Felt::read(bytes)?].into())
    }
}

impl Part for Statement {
    const MIN_SIZE: usize = 1 + Digest::MIN_SIZE + 4;

    fn write(&self, bytes: &mut Vec<u8>) {
        if let Some(revealed) = &self.revealed {
            RISCV_CORE.write(bytes);
            self.program_hash.write(bytes);
            return revealed.write(bytes);
        }
        STACK_CORE.write(bytes);
        self.program_hash.write(bytes);
        self.kernel.procedures().to_vec().write(bytes);
        self.inputs.cells().to_vec().write(bytes);
        self.outputs.cells().to_vec().write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        match u8::read(bytes)? {
            STACK_CORE => {}
            RISCV_CORE => return Ok(Self::of_guest(Part::read(bytes)?, Vec::read(bytes)?)),
            _ => return Err(DecodeError::Statement),
        }
        let (hash, procedures): (Digest, Vec<Digest>) = (Part::read(bytes)?, Part::read(bytes)?);
        let (inputs, outputs): (Vec<Felt>, Vec<Felt>) = (Part::read(bytes)?, Part::read(bytes)?);
        // The constructors would sort and pad, which gives a statement a second encoding.
        if !procedures.is_sorted_by(|a, b| a < b) || inputs.len().min(outputs.len()) < STACK_WINDOW
        {
            return Err(DecodeError::Statement);
        }
        let kernel = Kernel::new(procedures).map_err(|_| DecodeError::Statement)?;
        let (inputs, outputs) =
            (StackInputs::from_cells(inputs), StackOutputs::from_cells(outputs));
        Ok(Self::new(hash, inputs, outputs).with_kernel(kernel))
    }
}

impl Part for Header {
    const MIN_SIZE: usize = 4 + 3 + 4 + 4;

    fn write(&self, bytes: &mut Vec<u8>) {
        self.instances.write(bytes);
        bytes.push(self.degree as u8);
        write_power(self.height, bytes);
        write_power(self.blowup, bytes);
        self.root.write(bytes);
        self.pin.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok(Self {
            instances: Part::read(bytes)?,
            degree: u8::read(bytes)?.into(),
            height: read_power(bytes, MAX_HEIGHT, DecodeError::Height)?,
            blowup: read_power(bytes, BLOWUPS[BLOWUPS.len() - 1], DecodeError::Blowup)?,
            root: Part::read(bytes)?,
            pin: Part::read(bytes)?,
        })
    }
}

/// Writes a power of two as its exponent.
pub(super) fn write_power(power: usize, bytes: &mut Vec<u8>) {
    bytes.push(power.trailing_zeros() as u8);
}

/// Reads a power of two up to `most`.
pub(super) fn read_power(
    bytes: &mut &[u8],
    most: usize,
    too_large: fn(u8) -> DecodeError,
) -> Result<usize, DecodeError> {
    let exponent = u8::read(bytes)?;
    if u32::from(exponent) > most.ilog2() { Err(too_large(exponent)) } else { Ok(1 << exponent) }
}

/// Encodes structs as their fields in order.
macro_rules! records {
    ($($name:ident { $($field:ident: $part:ty),* $(,)? })*) => {$(
        impl Part for $name {
            const MIN_SIZE: usize = 0 $(+ <$part>::MIN_SIZE)*;

            fn write(&self, bytes: &mut Vec<u8>) {
                $(self.$field.write(bytes);)*
            }

            fn read(bytes: &mut &[u8]) -> Result<Self, DecodeError> {
                Ok(Self { $($field: <$part>::read(bytes)?),* })
            }
        }
    )*};
}

records! {
    Challenges { digest: Vec<Felt>, coordinates: Vec<Felt> }
    Disclosure { overflow_ids: Vec<Felt>, underflows: Felt, kernel_uses: Vec<Felt> }
    TableProof { header: Header, total: Vec<Felt>, stark: Stark }
    Instance { component: Component, carried: Vec<Felt> }
    Stark {
        commitments: Vec<u8>,
        trace_frame: Vec<u8>,
        composition_frame: Vec<u8>,
        openings: Vec<Opening>,
        remainder: Vec<u8>,
        nonce: u64,
    }
    Opening { rows: Vec<u8>, nodes: Vec<u8> }
}
