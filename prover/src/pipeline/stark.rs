//! Keeps of a winterfell proof what the verifier cannot work out.

use septet_air::{
    ProofOptions,
    proof::{Opening, Stark},
};
use winter_utils::{ByteReader, DeserializationError, Serializable, SliceReader};

/// The parts of `proof`. Winterfell keeps them private, so they are read from its encoding.
pub fn strip(proof: &winterfell::Proof, options: ProofOptions) -> Stark {
    read(proof, options.hash().digest_size()).expect("winterfell encodes its own proofs well")
}

fn read(proof: &winterfell::Proof, digest: usize) -> Result<Stark, DeserializationError> {
    let mut openings = Vec::new();
    for queries in proof.trace_queries.iter().chain([&proof.constraint_queries]) {
        let bytes = queries.to_bytes();
        openings.push(opening(&mut SliceReader::new(&bytes), SliceReader::read_usize, digest)?);
    }
    let fri = proof.fri_proof.to_bytes();
    let fri = &mut SliceReader::new(&fri);
    for _ in 0..fri.read_u8()? {
        openings.push(opening(fri, |reader| Ok(reader.read_u32()? as usize), digest)?);
    }

    let frames = proof.ood_frame.to_bytes();
    let frames = &mut SliceReader::new(&frames);
    let commitments = proof.commitments.to_bytes();
    Ok(Stark {
        // The main commitment is in the header, and a frame starts with its number of rows.
        commitments: short(&mut SliceReader::new(&commitments))?.split_off(digest),
        trace_frame: short(frames)?.split_off(1),
        composition_frame: short(frames)?.split_off(1),
        openings,
        remainder: short(fri)?,
        nonce: proof.pow_nonce,
    })
}

fn short(reader: &mut SliceReader) -> Result<Vec<u8>, DeserializationError> {
    let length = reader.read_u16()?;
    reader.read_vec(length.into())
}

/// Rows and then a batch Merkle proof, each after a `length`.
fn opening<'a>(
    reader: &mut SliceReader<'a>,
    length: impl Fn(&mut SliceReader<'a>) -> Result<usize, DeserializationError>,
    digest: usize,
) -> Result<Opening, DeserializationError> {
    let rows = length(reader).and_then(|length| reader.read_vec(length))?;
    let (_size, _depth) = (length(reader)?, reader.read_u8()?);
    let mut nodes = Vec::new();
    for _ in 0..reader.read_usize()? {
        let count = reader.read_usize()?;
        nodes.extend(reader.read_slice(count * digest)?);
    }
    Ok(Opening { rows, nodes })
}
