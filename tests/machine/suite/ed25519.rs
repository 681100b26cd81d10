//! `std::crypto::hashes::sha512` against `sha2`, and `std::crypto::dsa::ed25519` against RFC 8032
//! and the dalek crates.

use curve25519_dalek::{
    EdwardsPoint, Scalar,
    constants::{ED25519_BASEPOINT_POINT as BASE, EIGHT_TORSION},
};
use ed25519_dalek::{Signer, SigningKey};
use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{MODULUS, Opcode};
use septet_kit::{Case, Lie};
use septet_processor::Fault;
use sha2::{Digest, Sha512};

use crate::{
    library_reference::Sample,
    words::{load, on, results},
};

const HASH: &str = "exec.::std::crypto::hashes::sha512::hash_memory";
const VERIFY: &str = "exec.::std::crypto::dsa::ed25519::verify";
const WIDE: u64 = 1 << 32;
const START: u64 = 1000;

const WIDE_CELL: u32 = 1;
const UNREDUCED_Y: u32 = 2;
const NO_POINT: u32 = 3;
const S_OUT_OF_RANGE: u32 = 4;
const WRONG_SIGNATURE: u32 = 5;

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    match (module.strip_prefix("std::crypto::")?, name) {
        ("hashes::sha512", "hash_memory") => Some(Sample::on("256 bytes", &[0, 256])),
        ("hashes::sha512", "finish") => Some(Sample::on("256 bytes", &[100, 0, 256, 0])),
        ("dsa::ed25519", "verify") => {
            Some(Sample::on("32 bytes", &Signed::new(&[0; 32]).operands(START)))
        }
        _ => None,
    }
}

fn random_bytes(seed: usize, count: usize) -> Vec<u8> {
    ChaCha8Rng::seed_from_u64(seed as u64).random_iter().take(count).collect()
}

fn cells(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().map(|&cell| u32::from_be_bytes(cell).into()).collect()
}

/// The cells of a message and of junk to the end of its last word.
fn padded(message: &[u8]) -> Vec<u64> {
    let mut bytes = message.to_vec();
    bytes.resize(message.len().next_multiple_of(16), 0xa5);
    cells(&bytes)
}

/// A program that stores cells from `start` on, dirties the locals, and then runs `body`.
fn program(start: u64, cells: &[u64], body: &str) -> Case {
    let junk = MODULUS - 1;
    let store = |(address, word): (u64, &[u64])| {
        format!("push.{}.{}.{}.{} mem_storew.{address} dropw ", word[3], word[2], word[1], word[0])
    };
    let stores: String = (start..).zip(cells.chunks(4)).map(store).collect();
    let dirty: String = (0..140).map(|local| format!("loc_storew.{local} ")).collect();
    Case::new(&format!(
        "proc.dirty.140 push.{junk}.{junk}.{junk}.{junk} {dirty} dropw end
        begin {stores} exec.dirty {body} end"
    ))
}

#[test]
fn sha512_agrees_with_the_crate_whatever_follows_and_leaves_memory_alone() {
    const WORDS: usize = 33;
    let bytes = random_bytes(0, 16 * WORDS);
    for len in (0..=260).chain([367, 368, 383, 384, 512]) {
        let mut cells = cells(&bytes);
        cells[usize::div_ceil(len, 4)..].iter_mut().for_each(|junk| *junk += WIDE);
        let body = format!("{HASH} {}", load(START as usize, WORDS));
        let case = on(program(START, &cells, &body), &[START, len as u64]);
        let expected = [cells, self::cells(&Sha512::digest(&bytes[..len]))].concat();
        assert_eq!(results(&case), Some(expected), "{len} bytes");
        if [0, 240].contains(&len) {
            case.run().assert_accepted();
        }
    }
}

#[test]
fn sha512_refuses_a_wide_cell_or_length() {
    for at in 0..37 {
        let mut cells = [0; 40];
        cells[at] = WIDE;
        assert_eq!(results(&on(program(START, &cells, HASH), &[START, 145])), None, "cell {at}");
    }
    assert_eq!(results(&on(program(START, &[], HASH), &[START, WIDE])), None);
}

#[test]
fn sha512_pads_with_both_halves_of_a_long_length() {
    let imports = "use.std::crypto::hashes::sha512 begin dup exec.sha512::start";
    let finished = Case::new(&format!("{imports} exec.sha512::finish end"));
    let by_hand = Case::new(&format!(
        "{imports} push.0.0.0.0x80000000 mem_storew.10 dropw push.0x0400.7.0.0 mem_storew.17 dropw
        push.10 swap exec.sha512::compress drop drop {} end",
        load(0, 4)
    ));
    let expected = results(&on(by_hand, &[0])).unwrap();
    assert_eq!(results(&on(finished, &[0, START, 0, 0xe000_0080])), Some(expected));
}

#[derive(Clone)]
struct Signed {
    /// The key, R and S.
    parts: [[u8; 32]; 3],
    message: Vec<u8>,
}

impl Signed {
    fn new(message: &[u8]) -> Self {
        let key = SigningKey::from_bytes(&random_bytes(message.len(), 32).try_into().unwrap());
        let signature = key.sign(message);
        let parts = [key.verifying_key().to_bytes(), *signature.r_bytes(), *signature.s_bytes()];
        Self { parts, message: message.to_vec() }
    }

    /// With a secret and a nonce of any value, and points of small order added to their multiples.
    fn crafted([secret, nonce]: [Scalar; 2], torsion: [EdwardsPoint; 2]) -> Self {
        let [key, r] = [BASE * secret + torsion[0], BASE * nonce + torsion[1]];
        let [key, r] = [key, r].map(|point| point.compress().0);
        let k = Scalar::from_bytes_mod_order_wide(&Sha512::digest([r, key].concat()).into());
        Self { parts: [key, r, (nonce + k * secret).to_bytes()], message: Vec::new() }
    }

    fn with(&self, part: usize, number: &BigUint) -> Self {
        let (mut changed, mut bytes) = (self.clone(), number.to_bytes_le());
        bytes.resize(32, 0);
        changed.parts[part].copy_from_slice(&bytes);
        changed
    }

    fn operands(&self, start: u64) -> Vec<u64> {
        [cells(self.parts.as_flattened()), vec![start, self.message.len() as u64]].concat()
    }

    fn case_at(&self, start: u64) -> Case {
        on(program(start, &padded(&self.message), VERIFY), &self.operands(start))
    }

    fn is_valid(&self) -> bool {
        results(&self.case_at(START)) == Some(Vec::new())
    }

    #[track_caller]
    fn refusal(&self) -> u32 {
        code(&self.case_at(START))
    }
}

#[track_caller]
fn code(case: &Case) -> u32 {
    match case.machine().run(&mut (), &mut ()).unwrap_err().fault() {
        &Fault::Assertion(code) | &Fault::NotU32 { code, .. } => code,
        other => panic!("{other}"),
    }
}

#[test]
fn the_vectors_of_rfc_8032_hold() {
    let vectors: Vec<&str> = include_str!("rfc8032.txt").split("\n\n").skip(1).collect();
    assert_eq!(vectors.len(), 5);
    for vector in vectors {
        let digits: String = vector.split_whitespace().collect();
        let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        let bytes: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
        let parts = bytes.as_chunks().0[..3].try_into().unwrap();
        assert!(Signed { parts, message: bytes[96..].to_vec() }.is_valid(), "{vector}");
    }
}

#[test]
fn a_message_may_have_any_length_and_end_with_memory() {
    for len in [1, 15, 16, 47, 48, 63, 64, 65, 80, 175, 176, 192, 300] {
        let signed = Signed::new(&random_bytes(0, len));
        let start = WIDE - len.div_ceil(16) as u64;
        assert_eq!(results(&signed.case_at(start)), Some(Vec::new()), "{len} bytes");
    }
}

#[test]
fn the_trace_of_a_verification_is_accepted() {
    Signed::new(b"seven").case_at(START).run().assert_accepted();
}

#[test]
fn a_changed_key_signature_or_message_is_refused() {
    let signed = Signed::new(&random_bytes(0, 70));
    for bit in (0..768).step_by(29).chain([255, 511, 767]) {
        let mut changed = signed.clone();
        changed.parts.as_flattened_mut()[bit / 8] ^= 1 << (bit % 8);
        assert!([NO_POINT, S_OUT_OF_RANGE, WRONG_SIGNATURE].contains(&changed.refusal()), "{bit}");
    }
    for at in [0, 63, 64, 69] {
        let mut changed = signed.clone();
        changed.message[at] ^= 1;
        assert_eq!(changed.refusal(), WRONG_SIGNATURE);
    }
    let shorter = Signed { message: signed.message[..69].to_vec(), ..signed };
    assert_eq!(shorter.refusal(), WRONG_SIGNATURE);
}

#[test]
fn only_canonical_encodings_are_taken() {
    let (signed, top) = (Signed::new(b""), BigUint::from(1u8) << 255u32);
    let (modulus, order) = (&top - 19u8, BigUint::from_bytes_le((-Scalar::ONE).as_bytes()) + 1u8);
    let s = BigUint::from_bytes_le(&signed.parts[2]);
    for s in [order.clone(), &s + &order, s + order * 14u8] {
        assert_eq!(signed.with(2, &s).refusal(), S_OUT_OF_RANGE);
    }
    for part in 0..2 {
        for y in [modulus.clone(), &modulus + 1u8, &top - 1u8, &modulus + &top] {
            assert_eq!(signed.with(part, &y).refusal(), UNREDUCED_Y);
        }
        // No point has y = 2, and those with y = 1 and y = -1 have an even x.
        for encoding in [2u8.into(), &top + 1u8, &top + &modulus - 1u8] {
            assert_eq!(signed.with(part, &encoding).refusal(), NO_POINT);
        }
    }
    for cell in 0..24 {
        let mut operands = signed.operands(START);
        operands[cell] += WIDE;
        assert_eq!(code(&on(Case::new(VERIFY), &operands)), WIDE_CELL);
    }
}

#[test]
fn points_may_be_equal_opposite_or_of_small_order() {
    let [zero, one, two, large] = [0, 1, 2, u128::MAX].map(Scalar::from);
    let secrets =
        [[zero, zero], [zero, one], [one, zero], [-one, one], [two, -one], [large, large]];
    for scalars in secrets {
        for at in 0..8 {
            let signed = Signed::crafted(scalars, [EIGHT_TORSION[at], EIGHT_TORSION[3 * at % 8]]);
            assert!(signed.is_valid(), "{scalars:?} and torsion {at}");
            let s = Scalar::from_bytes_mod_order(signed.parts[2]) + one;
            let wrong = signed.with(2, &BigUint::from_bytes_le(s.as_bytes()));
            assert_eq!(wrong.refusal(), WRONG_SIGNATURE);
        }
    }
}

#[test]
fn a_false_square_root_fails_the_run() {
    let case = Signed::new(b"").case_at(START);
    let clk = case.cycle_of(Opcode::AdvPopW);
    let lowest_limb = case.run().cycles()[clk as usize + 1].state.stack[3];
    let lie = Lie { leaves: vec![(3, lowest_limb ^ 2)], ..Lie::default() };
    let error = case.lie_at(clk, &lie).err().expect("the run fails");
    assert!(matches!(error.fault(), Fault::Assertion(NO_POINT)), "{error}");
}
