//! No change to a proof verifies, and none makes the verifier panic.
//!
//! Winterfell's own verifier accepts or panics on many of these. Its header, FRI partition count,
//! frame sizes and Merkle depths have no test of their own, as our format has no place for them.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_air::{
    Component, DecodeError,
    proof::{Instance, MAGIC, MAX_HEIGHT, Stark},
};
use septet_core::{Felt, FieldElement, MODULUS};

use super::*;

const DIGEST: usize = 24;
const ELEMENT: usize = 16;
const OPTIONS_OFFSET: usize = MAGIC.len() + 2;

fn accepts(statement: &Statement, bytes: &[u8]) -> bool {
    Proof::from_bytes(bytes).is_ok_and(|proof| {
        assert!(proof.to_bytes() == bytes, "a proof has two encodings");
        verify(statement, &proof).is_ok()
    })
}

/// The sample's bytes with `patch` written at `offset`.
fn patched(offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut bytes = SAMPLE.proof.to_bytes();
    bytes[offset..offset + patch.len()].copy_from_slice(patch);
    bytes
}

/// Where the sample's encoding first changes through `edit`.
fn offset_of(edit: impl FnOnce(&mut Proof)) -> usize {
    let mut proof = SAMPLE.proof.clone();
    edit(&mut proof);
    proof.to_bytes().iter().zip(SAMPLE.proof.to_bytes()).position(|(a, b)| *a != b).unwrap()
}

/// The column trees and the FRI layers of the first table.
fn openings() -> std::ops::Range<usize> {
    let count = SAMPLE.proof.tables[0].stark.openings.len();
    assert!(count > 3, "the sample has a FRI layer");
    0..count
}

#[test]
fn a_changed_fri_remainder_is_refused_by_name() {
    let refusal = SAMPLE.refusal(|proof| proof.tables[0].stark.remainder[0] ^= 1);
    assert_eq!(refusal, VerifyError::Table { index: 0, fault: TableFault::Remainder });
    assert!(refusal.to_string().contains("FRI remainder"));
}

#[test]
fn a_remainder_cannot_be_padded_or_shortened() {
    let edits: [fn(&mut Vec<u8>); 3] = [
        |bytes| *bytes = [vec![0; bytes.len()], bytes.clone()].concat(),
        |bytes| bytes.truncate(bytes.len() / 2),
        Vec::clear,
    ];
    for edit in edits {
        let fault = SAMPLE.fault(|table| edit(&mut table.stark.remainder));
        assert_eq!(fault, TableFault::Size("FRI remainder"));
    }
}

#[test]
fn only_the_listed_options_decode_and_only_its_own_verify() {
    let mut decoded = Vec::new();
    for id in (0..512).map(|n: u16| [n / 64, n / 8 % 8, n % 8].map(|n| n as u8)).chain([[255; 3]]) {
        match Proof::from_bytes(&patched(OPTIONS_OFFSET, &id)) {
            Ok(proof) => {
                assert_eq!(verify(&SAMPLE.statement, &proof).is_ok(), proof == SAMPLE.proof);
                decoded.push(proof.options());
            }
            Err(error) => assert_eq!(error, DecodeError::Options),
        }
    }
    // Those of the quadratic field also decode in the cubic one.
    decoded.dedup();
    assert_eq!(decoded, ProofOptions::all().collect::<Vec<_>>());
}

#[test]
fn other_files_versions_and_components_are_named() {
    assert_eq!(Proof::from_bytes(b""), Err(DecodeError::Magic));
    assert_eq!(Proof::from_bytes(&patched(0, b"s")), Err(DecodeError::Magic));
    assert_eq!(Proof::from_bytes(&patched(MAGIC.len(), &[3])), Err(DecodeError::Version(3)));
    let id = offset_of(|proof| proof.tables[0].header.instances[0].component = Component::Code);
    assert_eq!(Proof::from_bytes(&patched(id, &[200])), Err(DecodeError::Component(200)));
}

#[test]
fn no_length_can_ask_for_more_than_the_bytes_hold() {
    let lists: [fn(&mut Proof); 8] = [
        |proof| proof.disclosure.overflow_ids.push(Felt::ZERO),
        |proof| proof.tables.clear(),
        |proof| proof.tables[0].header.instances.clear(),
        |proof| proof.tables[0].header.instances[0].carried.clear(),
        |proof| proof.tables[0].stark.openings.clear(),
        |proof| proof.tables[0].stark.openings[0].rows.push(0),
        |proof| proof.tables[0].stark.openings[0].nodes.push(0),
        |proof| proof.tables[0].stark.openings[3].nodes.push(0),
    ];
    for list in lists {
        let bytes = patched(offset_of(list), &[0xff; 4]);
        assert_eq!(Proof::from_bytes(&bytes), Err(DecodeError::Truncated));
    }
}

#[test]
fn every_other_height_is_refused() {
    let offset = offset_of(|proof| proof.tables[0].header.height *= 2);
    for log_height in 0..=u8::MAX {
        let proof = match Proof::from_bytes(&patched(offset, &[log_height])) {
            Ok(proof) => proof,
            Err(error) => {
                assert!(u32::from(log_height) > MAX_HEIGHT.ilog2());
                assert_eq!(error, DecodeError::Height(log_height));
                continue;
            }
        };
        assert_eq!(verify(&SAMPLE.statement, &proof).is_ok(), proof == SAMPLE.proof);
    }
    for height in [0, 1, 32, 100, 2 * MAX_HEIGHT] {
        assert_eq!(SAMPLE.fault(|table| table.header.height = height), TableFault::Height(height));
    }
}

#[test]
fn every_other_blowup_is_refused() {
    let offset = offset_of(|proof| proof.tables[0].header.blowup *= 2);
    for exponent in 0..=u8::MAX {
        match Proof::from_bytes(&patched(offset, &[exponent])) {
            Ok(proof) => {
                assert_eq!(accepts(&SAMPLE.statement, &proof.to_bytes()), proof == SAMPLE.proof)
            }
            Err(error) => assert_eq!(error, DecodeError::Blowup(exponent)),
        }
    }
    for blowup in [0, 1, 3, 128, usize::MAX] {
        assert_eq!(SAMPLE.fault(|table| table.header.blowup = blowup), TableFault::Blowup(blowup));
    }
    // It would take more queries than the domain has points.
    let sample = Sample::new("128bits-proven".parse().unwrap(), &tiny_program());
    assert_eq!(sample.fault(|table| table.header.blowup = 2), TableFault::Blowup(2));
}

#[test]
fn a_statement_has_one_encoding() {
    let kernel = OPTIONS_OFFSET + 3 + 1 + 32 + 4;
    let bytes = SAMPLE.proof.to_bytes();
    let (first, second) = bytes[kernel..kernel + 64].split_at(32);
    let mut short_inputs = patched(kernel + 64, &[15]);
    short_inputs.drain(kernel + 68..kernel + 68 + 3 * 8);
    let other_core = patched(OPTIONS_OFFSET + 3, &[0]);
    let kernels = [[second, first], [first, first]].map(|list| patched(kernel, &list.concat()));
    for bytes in kernels.into_iter().chain([short_inputs, other_core]) {
        assert_eq!(Proof::from_bytes(&bytes), Err(DecodeError::Statement));
    }
}

#[test]
fn format_2_has_none_of_the_retired_components() {
    let sample = Sample::new(ProofOptions::default(), &tiny_program());
    let protocol = sample.proof.protocol();
    assert!(Component::RETIRED.iter().all(|&component| !protocol.allows(component)));

    // Nothing else is wrong with this layout.
    assert!(protocol.table(&[Component::Cpu, Component::Keccak], 9).is_provable());
    let fault = sample.fault(|table| {
        table.header.instances.truncate(1);
        table.header.instances.push(Instance { component: Component::Keccak, carried: vec![] });
    });
    assert_eq!(fault, TableFault::Layout);
}

#[test]
fn components_must_be_distinct_ordered_and_narrow_enough() {
    let edits: [fn(&mut Vec<Instance>); 3] = [
        |instances| instances.insert(0, instances[0].clone()),
        |instances| instances.reverse(),
        |instances| {
            let others = Component::ALL[1..].iter().filter(|c| c.core() != Some(Component::RvCpu));
            instances.truncate(1);
            instances.extend(others.map(|&component| Instance { component, carried: vec![] }));
        },
    ];
    let sample = Sample::new(ProofOptions::default(), &tiny_program());
    for edit in edits {
        assert_eq!(sample.fault(|table| edit(&mut table.header.instances)), TableFault::Layout);
    }
    let refusal = SAMPLE.refusal(|proof| {
        proof.tables.insert(0, proof.tables[0].clone());
        proof.tables[0].header.instances.clear();
    });
    assert_eq!(refusal, VerifyError::Table { index: 0, fault: TableFault::Layout });
}

#[test]
fn every_fixed_size_is_exact() {
    type Part = fn(&mut Stark) -> &mut Vec<u8>;
    let parts: [(&str, usize, Part); 3] = [
        ("commitments", DIGEST, |stark| &mut stark.commitments),
        ("trace frame", 2 * ELEMENT, |stark| &mut stark.trace_frame),
        ("composition frame", 2 * ELEMENT, |stark| &mut stark.composition_frame),
    ];
    for (name, unit, part) in parts {
        for change in [unit as isize, -(unit as isize), 1 << 16] {
            let fault = SAMPLE.fault(|table| {
                let bytes = part(&mut table.stark);
                bytes.resize(bytes.len().checked_add_signed(change).unwrap(), 0);
            });
            assert_eq!(fault, TableFault::Size(name));
        }
    }
    assert_eq!(SAMPLE.fault(|t| t.total.push(Felt::ZERO)), TableFault::Size("bus total"));
    assert_eq!(SAMPLE.fault(|t| t.header.pin.truncate(2)), TableFault::Size("pin"));
    assert_eq!(SAMPLE.fault(|t| t.header.root.push(0)), TableFault::Size("main commitment"));
    let fault = SAMPLE.fault(|table| table.header.instances[0].carried.push(Felt::ZERO));
    assert_eq!(fault, TableFault::Size("carried values"));
}

#[test]
fn fri_layers_are_counted() {
    let missing = SAMPLE.fault(|table| drop(table.stark.openings.pop()));
    let surplus = SAMPLE.fault(|table| table.stark.openings.extend_from_within(3..));
    assert_eq!([missing, surplus], [const { TableFault::Size("openings") }; 2]);
}

#[test]
fn no_queries_or_too_many_are_refused() {
    for times in [0, 2, 10] {
        let fault = SAMPLE.fault(|table| {
            table.stark.openings.iter_mut().for_each(|o| o.rows = o.rows.repeat(times));
        });
        assert_eq!(fault, TableFault::Size("queried rows"));
    }
}

#[test]
fn merkle_nodes_are_counted() {
    for index in openings() {
        let surplus = SAMPLE.fault(|t| t.stark.openings[index].nodes.extend([0; DIGEST]));
        let missing = SAMPLE.fault(|t| drop(t.stark.openings[index].nodes.drain(..DIGEST)));
        assert_eq!([surplus, missing], [const { TableFault::Opening }; 2]);
        let partial = SAMPLE.fault(|table| table.stark.openings[index].nodes.push(0));
        assert!(matches!(partial, TableFault::Encoding(_)));
    }
}

#[test]
fn queried_rows_are_counted() {
    let fault = SAMPLE.fault(|table| table.stark.openings[3].rows.extend([0; 8 * ELEMENT]));
    assert_eq!(fault, TableFault::Opening);

    // With some 60 queries in a short table some coincide, which leaves room for a surplus row.
    let sample = Sample::new("100bits-proven".parse().unwrap(), &tiny_program());
    let fault = sample.fault(|table| {
        let width: usize = table.components().iter().map(|component| component.width()).sum();
        let queries = table.stark.openings[0].rows.len() / (8 * width);
        for opening in &mut table.stark.openings[..3] {
            opening.rows.extend_from_within(..opening.rows.len() / queries);
        }
    });
    assert_eq!(fault, TableFault::Opening);
}

#[test]
fn elements_and_digests_must_be_canonical() {
    let modulus = MODULUS.to_le_bytes();
    let underflows = offset_of(|proof| proof.disclosure.underflows += Felt::ONE);
    assert_eq!(Proof::from_bytes(&patched(underflows, &modulus)), Err(DecodeError::Element));

    let sample = Sample::new(ProofOptions::default().with_rpx(), &tiny_program());
    let parts: [fn(&mut septet_air::TableProof) -> &mut Vec<u8>; 7] = [
        |table| &mut table.header.root,
        |table| &mut table.stark.commitments,
        |table| &mut table.stark.trace_frame,
        |table| &mut table.stark.composition_frame,
        |table| &mut table.stark.openings[0].rows,
        |table| &mut table.stark.openings[0].nodes,
        |table| &mut table.stark.remainder,
    ];
    for part in parts {
        let fault = sample.fault(|table| part(table)[..8].copy_from_slice(&modulus));
        assert!(matches!(fault, TableFault::Encoding(_)), "{fault}");
    }
}

#[test]
fn another_nonce_is_refused() {
    // The prover takes the smallest nonce, so no smaller one is a proof of work.
    assert_eq!(SAMPLE.fault(|table| table.stark.nonce -= 1), TableFault::Work);
}

#[test]
fn trailing_bytes_are_refused() {
    let bytes = [SAMPLE.proof.to_bytes(), vec![0; 3]].concat();
    assert_eq!(Proof::from_bytes(&bytes), Err(DecodeError::Trailing(3)));
}

#[test]
fn no_byte_before_the_frames_can_change() {
    let bytes = SAMPLE.proof.to_bytes();
    let frames = offset_of(|proof| proof.tables[0].stark.trace_frame[0] ^= 1);
    for (offset, byte) in bytes[..frames].iter().enumerate() {
        let changed = patched(offset, &[byte ^ 1 << (offset % 7)]);
        assert!(!accepts(&SAMPLE.statement, &changed), "byte {offset}");
    }
}

#[test]
fn altered_cut_and_extended_proofs_are_refused() {
    let honest = SAMPLE.proof.to_bytes();
    assert!(accepts(&SAMPLE.statement, &honest));
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    for round in 0..1500 {
        let (mut bytes, at) = (honest.clone(), rng.random_range(0..honest.len()));
        let end = honest.len().min(at + rng.random_range(1..=32));
        match round % 6 {
            0 => bytes[at] ^= 1 << rng.random_range(0..8),
            1 => rng.fill(&mut bytes[at..end]),
            2 => bytes[at..end].fill(0xff),
            3 => bytes.truncate(at),
            4 => drop(bytes.drain(at..end)),
            _ => bytes.insert(at, rng.random()),
        }
        assert!(bytes == honest || !accepts(&SAMPLE.statement, &bytes), "round {round}");
    }
}
