//! One table's winterfell proof.
//!
//! Winterfell trusts a proof's header and lengths, and panics or over-allocates on bad ones. So no
//! header comes from the prover: we check the size of each part, and assemble the proof ourselves.

use alloc::{string::ToString, vec, vec::Vec};

use septet_air::{
    ProofOptions,
    proof::{FOLDING, Opening, TableAir, TableClaim, TableProof, Task},
    table::Table,
};
use septet_core::{Felt, FieldElement};
use winter_air::ProofOptions as Parameters;
use winter_crypto::{DefaultRandomCoin, ElementHasher};
use winter_verifier::{AcceptableOptions, ByteWriter, Proof, Serializable, VerifierError};

use crate::{TableFault, error::encoding_fault, identity, merkle::ExactTree};

/// The main, auxiliary and composition columns each have a tree. So has each FRI layer.
const COLUMN_TREES: usize = 3;

/// An out-of-domain frame is a row and the next.
const FRAME_ROWS: usize = 2;

/// Checks that `table` proves `claim`. Its layout, height and carried values are known to fit.
pub fn verify(
    options: ProofOptions,
    parameters: &Parameters,
    table: &TableProof,
    claim: TableClaim,
) -> Result<(), TableFault> {
    let queries = check_sizes(options, parameters, table, &claim.table)?;
    let bytes = assemble(parameters, table, &claim.table, queries);
    let proof = Proof::from_bytes(&bytes).map_err(encoding_fault)?;
    options.dispatch(Verify { proof, claim, commitments: &table.stark.commitments })
}

/// Checks every size that does not depend on the queries, and returns how many those are.
fn check_sizes(
    options: ProofOptions,
    parameters: &Parameters,
    table: &TableProof,
    layout: &Table,
) -> Result<u8, TableFault> {
    let stark = &table.stark;
    let digest = options.hash().digest_size();
    let element = options.extension_degree() * Felt::ELEMENT_BYTES;
    let frame = |columns: usize| FRAME_ROWS * columns * element;
    let layers = parameters.to_fri_options().num_fri_layers(table.height() * table.header.blowup);
    let coefficients = table.height() / FOLDING.pow(layers as u32);
    let sizes = [
        ("bus total", table.total.len(), options.extension_degree()),
        ("pin", table.header.pin.len(), layout.pin_samples * options.extension_degree()),
        ("main commitment", table.header.root.len(), digest),
        // One for each tree but the main one, and one for the remainder.
        ("commitments", stark.commitments.len(), (COLUMN_TREES + layers) * digest),
        ("trace frame", stark.trace_frame.len(), frame(layout.main_width() + layout.aux_width())),
        ("composition frame", stark.composition_frame.len(), frame(layout.composition_width())),
        ("openings", stark.openings.len(), COLUMN_TREES + layers),
        ("FRI remainder", stark.remainder.len(), coefficients * element),
    ];
    if let Some((part, ..)) = sizes.iter().find(|(_, found, expected)| found != expected) {
        return Err(TableFault::Size(part));
    }

    // Queries that coincide are opened once. `ExactTree` compares this count with the real one.
    let queries = stark.openings[0].rows.len() / (layout.main_width() * Felt::ELEMENT_BYTES);
    if !(1..=parameters.num_queries()).contains(&queries) {
        return Err(TableFault::Size("queried rows"));
    }
    Ok(queries as u8)
}

/// The proof in winterfell's encoding, but for the Merkle proofs, which are in `ExactTree`'s.
fn assemble(parameters: &Parameters, table: &TableProof, layout: &Table, queries: u8) -> Vec<u8> {
    let stark = &table.stark;
    let (columns, layers) = stark.openings.split_at(COLUMN_TREES);
    let mut depth = (table.height() * table.header.blowup).ilog2() as u8;

    let mut bytes = layout.proof_context(table.height(), parameters.clone()).to_bytes();
    bytes.write_u8(queries);
    write_short(&mut bytes, &[&table.header.root, &stark.commitments]);
    for Opening { rows, nodes } in columns {
        bytes.write_usize(rows.len());
        bytes.write_bytes(rows);
        bytes.write_usize(1 + nodes.len());
        bytes.write_u8(depth);
        bytes.write_bytes(nodes);
    }
    write_short(&mut bytes, &[&[FRAME_ROWS as u8], &stark.trace_frame]);
    write_short(&mut bytes, &[&[FRAME_ROWS as u8], &stark.composition_frame]);
    bytes.write_u8(layers.len() as u8);
    for Opening { rows, nodes } in layers {
        depth -= FOLDING.ilog2() as u8;
        bytes.write_u32(rows.len() as u32);
        bytes.write_bytes(rows);
        bytes.write_u32((1 + nodes.len()) as u32);
        bytes.write_u8(depth);
        bytes.write_bytes(nodes);
    }
    write_short(&mut bytes, &[&stark.remainder]);
    // The logarithm of the number of FRI partitions, which winterfell's transcript omits.
    bytes.write_u8(0);
    bytes.write_u64(stark.nonce);
    bytes
}

/// Writes parts whose sizes have been checked, after their joint length.
fn write_short(bytes: &mut Vec<u8>, parts: &[&[u8]]) {
    let joined = parts.concat();
    bytes.write_u16(joined.len() as u16);
    bytes.write_bytes(&joined);
}

struct Verify<'a> {
    proof: Proof,
    claim: TableClaim,
    commitments: &'a [u8],
}

impl Task for Verify<'_> {
    type Output = Result<(), TableFault>;

    fn run<H: ElementHasher<BaseField = Felt>, E: FieldElement<BaseField = Felt>>(
        self,
    ) -> Self::Output {
        // Winterfell 0.13.1 never opens this commitment. A prover could then pick the remainder
        // after the queries, and pass the low-degree test with any data.
        let remainder: Vec<E> = self.proof.fri_proof.parse_remainder().map_err(encoding_fault)?;
        if !self.commitments.ends_with(&H::hash_elements(&remainder).to_bytes()) {
            return Err(TableFault::Remainder);
        }

        identity::check::<H, E>(&self.proof, &self.claim)?;

        let options = AcceptableOptions::OptionSet(vec![self.proof.options().clone()]);
        winter_verifier::verify::<TableAir, H, DefaultRandomCoin<H>, ExactTree<H>>(
            self.proof, self.claim, &options,
        )
        .map_err(|error| match error {
            VerifierError::InconsistentOodConstraintEvaluations => TableFault::Constraints,
            VerifierError::QuerySeedProofOfWorkVerificationFailed => TableFault::Work,
            VerifierError::TraceQueryDoesNotMatchCommitment
            | VerifierError::ConstraintQueryDoesNotMatchCommitment
            | VerifierError::FriVerificationFailed(
                winter_fri::VerifierError::LayerCommitmentMismatch,
            ) => TableFault::Opening,
            VerifierError::FriVerificationFailed(error) => TableFault::LowDegree(error.to_string()),
            other => encoding_fault(other),
        })
    }
}
