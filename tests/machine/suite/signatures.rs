//! `std::crypto::dsa::ecdsa` against `k256`, `p256` and RFC 6979.

mod fast;
mod recovery;

use k256::ecdsa::signature::hazmat::PrehashSigner;
use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_kit::Case;
use septet_processor::Fault;
use sha2::{Digest, Sha256};

use super::library_reference::Sample;

// The module's error codes.
pub const WIDE_LIMB: u32 = 1;
const UNREDUCED_KEY: u32 = 2;
pub const IDENTITY_KEY: u32 = 3;
pub const KEY_OFF_CURVE: u32 = 4;
pub const R_OUT_OF_RANGE: u32 = 5;
pub const S_OUT_OF_RANGE: u32 = 6;
pub const WRONG_SIGNATURE: u32 = 7;

const ZERO: BigUint = BigUint::ZERO;
const BELOW: [u64; 16] = [77; 16];

pub fn hex(digits: &str) -> BigUint {
    BigUint::parse_bytes(digits.as_bytes(), 16).unwrap()
}

pub fn number(bytes: impl AsRef<[u8]>) -> BigUint {
    BigUint::from_bytes_be(bytes.as_ref())
}

pub fn bytes(word: &BigUint) -> [u8; 32] {
    std::array::from_fn(|index| word.to_bytes_le().get(31 - index).copied().unwrap_or(0))
}

pub fn largest() -> BigUint {
    number([0xff; 32])
}

pub fn random(seed: u64) -> BigUint {
    number(ChaCha8Rng::seed_from_u64(seed).random::<[u8; 32]>())
}

/// The stack that holds these words, the first on top.
pub fn cells(words: &[BigUint]) -> Vec<u64> {
    let bytes: Vec<u8> = words.iter().flat_map(bytes).collect();
    bytes.chunks(4).map(|limb| u32::from_be_bytes(limb.try_into().unwrap()).into()).collect()
}

/// What takes the place of the operands, or the code of the assertion that failed.
pub fn outcome(case: &Case, operands: &[u64]) -> Result<Vec<u64>, u32> {
    match case.clone().stack(&[operands, &BELOW].concat()).machine().run(&mut (), &mut ()) {
        Ok(outputs) => Ok(outputs.values().strip_suffix(&BELOW).unwrap().to_vec()),
        Err(error) => match error.fault() {
            Fault::Assertion(code) | Fault::NotU32 { code, .. } => Err(*code),
            other => panic!("{other}"),
        },
    }
}

/// Calls the procedure with junk where its locals will lie.
pub fn calling(path: &str) -> Case {
    let litter = "locaddr.0 repeat.200 push.1.2.3.4 dup.4 mem_storew dropw add.1 end drop";
    Case::new(&format!("proc.litter.200 {litter} end begin exec.litter exec.::std::{path} end"))
}

pub struct Curve {
    /// The verifier's path below the module.
    name: String,
    pub p: BigUint,
    pub n: BigUint,
    /// `[x, y, hash, r, s]` for a secret key and a hash, by the curve's own crate.
    pub sign: fn(&BigUint, &BigUint) -> [BigUint; 5],
}

macro_rules! signer {
    ($curve:ident) => {
        |secret, hash| {
            let key = $curve::ecdsa::SigningKey::from_slice(&bytes(secret)).unwrap();
            let signature: $curve::ecdsa::Signature = key.sign_prehash(&bytes(hash)).unwrap();
            let (point, (r, s)) =
                (key.verifying_key().to_encoded_point(false), signature.split_bytes());
            [*point.x().unwrap(), *point.y().unwrap(), bytes(hash).into(), r, s].map(number)
        }
    };
}

impl Curve {
    pub fn secp256k1() -> Self {
        let p = hex("fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f");
        let n = hex("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141");
        Self { name: "verify_secp256k1".into(), p, n, sign: signer!(k256) }
    }

    fn p256() -> Self {
        let p = hex("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff");
        let n = hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551");
        Self { name: "verify_p256".into(), p, n, sign: signer!(p256) }
    }

    fn both() -> [Self; 2] {
        [Self::secp256k1(), Self::p256()]
    }

    fn fast(self) -> Self {
        Self { name: format!("fast::{}", self.name), ..self }
    }

    /// Both curves, with each of their verifiers.
    fn all() -> impl Iterator<Item = Self> {
        Self::both().into_iter().chain(Self::both().map(Self::fast))
    }

    pub fn signed(&self, seed: u64) -> [BigUint; 5] {
        (self.sign)(&(random(seed) % &self.n), &random(!seed))
    }

    /// The coordinates of kG.
    pub fn multiple(&self, k: &BigUint) -> [BigUint; 2] {
        let [x, y, ..] = (self.sign)(k, k);
        [x, y]
    }

    fn verifier(&self) -> impl Fn(&[BigUint; 5]) -> Result<(), u32> + use<> {
        let case = ecdsa(&self.name);
        move |words| outcome(&case, &cells(words)).map(|left| assert_eq!(left, [0; 0]))
    }
}

fn ecdsa(name: &str) -> Case {
    calling(&format!("crypto::dsa::ecdsa::{name}"))
}

pub fn with<const N: usize>(words: &[BigUint; N], index: usize, word: BigUint) -> [BigUint; N] {
    let mut words = words.clone();
    words[index] = word;
    words
}

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    let operands = match (module.trim_end_matches("::fast"), name) {
        ("std::crypto::dsa::ecdsa", "verify_secp256k1") => cells(&Curve::secp256k1().signed(0)),
        ("std::crypto::dsa::ecdsa", "verify_p256") => cells(&Curve::p256().signed(0)),
        ("std::crypto::dsa::ecdsa", "ecrecover") => {
            [vec![27], cells(&Curve::secp256k1().signed(0)[2..])].concat()
        }
        _ => return None,
    };
    Some(Sample::on("a valid signature", &operands))
}

#[test]
fn the_p256_signatures_of_rfc_6979_verify() {
    let curve = Curve::p256();
    let secret = hex("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721");
    for (message, r, s) in [
        (
            "sample",
            "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716",
            "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8",
        ),
        (
            "test",
            "f1abb023518351cd71d881567b1ea663ed3efcf6c5132b354f28d3b0b7d38367",
            "019f4113742a2b14bd25926b49c649155f267e60d3814b4c0cc84250e46f0083",
        ),
    ] {
        let [x, y] = curve.multiple(&secret);
        let hash = number(Sha256::digest(message));
        let signed = [x, y, hash, hex(r), hex(s)];
        assert_eq!(curve.verifier()(&signed), Ok(()));
        assert_eq!(Curve::p256().fast().verifier()(&signed), Ok(()));
    }
}

#[test]
fn a_signature_verifies_with_either_s_and_any_hash() {
    for curve in Curve::all() {
        let verify = curve.verifier();
        let hashes = [ZERO, curve.n.clone(), largest(), random(1), random(2), random(3)];
        for (seed, hash) in (10..).zip(hashes) {
            let signed = (curve.sign)(&(random(seed) % &curve.n), &hash);
            assert_eq!(verify(&signed), Ok(()));
            assert_eq!(verify(&with(&signed, 4, &curve.n - &signed[4])), Ok(()));
        }
    }
}

#[test]
fn a_signature_is_bound_to_its_key_and_hash() {
    for curve in Curve::all() {
        let (verify, signed) = (curve.verifier(), curve.signed(1));
        assert_eq!(verify(&with(&signed, 1, &curve.p - &signed[1])), Err(WRONG_SIGNATURE));
        for index in 2..5 {
            assert_eq!(verify(&with(&signed, index, &signed[index] + 1u8)), Err(WRONG_SIGNATURE));
        }
        let mut stolen = curve.signed(2);
        stolen[2..].clone_from_slice(&signed[2..]);
        assert_eq!(verify(&stolen), Err(WRONG_SIGNATURE));
    }
}

#[test]
fn r_and_s_lie_between_zero_and_the_order() {
    for curve in Curve::all() {
        let (verify, signed, n) = (curve.verifier(), curve.signed(1), &curve.n);
        for (index, code) in [(3, R_OUT_OF_RANGE), (4, S_OUT_OF_RANGE)] {
            for word in [ZERO, n.clone(), n + 1u8, largest()] {
                assert_eq!(verify(&with(&signed, index, word)), Err(code));
            }
            assert_eq!(verify(&with(&signed, index, n - 1u8)), Err(WRONG_SIGNATURE));
        }

        // The hash is made to fit s = 1, so that s + n is still a word.
        let (secret, nonce) = (random(1) % n, random(2) % n);
        let ([x, y], [r, _]) = (curve.multiple(&secret), curve.multiple(&nonce));
        let small = [x, y, (nonce + &r * (n - secret)) % n, r, 1u8.into()];
        assert_eq!(verify(&small), Ok(()));
        assert_eq!(verify(&with(&small, 4, n + 1u8)), Err(S_OUT_OF_RANGE));
    }
}

#[test]
fn a_key_is_a_reduced_point_other_than_the_identity() {
    for curve in Curve::all() {
        let (verify, signed) = (curve.verifier(), curve.signed(1));
        for index in 0..2 {
            for word in [curve.p.clone(), &curve.p + 1u8, largest()] {
                assert_eq!(verify(&with(&signed, index, word)), Err(UNREDUCED_KEY));
            }
            assert_eq!(verify(&with(&signed, index, &signed[index] + 1u8)), Err(KEY_OFF_CURVE));
        }
        assert_eq!(verify(&with(&with(&signed, 0, ZERO), 1, ZERO)), Err(IDENTITY_KEY));
    }
}

#[test]
fn a_wide_limb_fails() {
    let signed = cells(&Curve::secp256k1().signed(1));
    let recovery = [&[0], &signed[16..]].concat();
    for (name, operands, first) in [
        ("verify_secp256k1", signed.clone(), 0),
        ("fast::verify_secp256k1", signed, 0),
        ("ecrecover", recovery, 1),
    ] {
        let case = ecdsa(name);
        for index in first..operands.len() {
            let mut operands = operands.clone();
            operands[index] += 1 << 32;
            assert_eq!(outcome(&case, &operands), Err(WIDE_LIMB));
        }
    }
}

#[test]
fn the_two_terms_may_be_equal_but_not_opposite() {
    for curve in Curve::all() {
        // With hash = r * secret, (hash / s) G and (r / s) KEY are one point.
        let (verify, n) = (curve.verifier(), &curve.n);
        for secret in [1u8.into(), n - 1u8, random(1) % n] {
            let nonce = random(2) % n;
            let ([x, y], [r, _]) = (curve.multiple(&secret), curve.multiple(&nonce));
            let hash = &r * secret % n;
            let s = 2u8 * &hash * nonce.modinv(n).unwrap() % n;
            let equal = [x, y, hash, r, s];
            assert_eq!(verify(&equal), Ok(()));
            assert_eq!(verify(&with(&equal, 2, n - &equal[2])), Err(WRONG_SIGNATURE));
        }
    }
}

#[test]
fn a_verification_fits_in_63000_cycles() {
    for curve in Curve::both() {
        let case = Case::new(&format!("exec.::std::crypto::dsa::ecdsa::{}", curve.name));
        for seed in 0..3 {
            let case = case.clone().stack(&cells(&curve.signed(seed)));
            let mut machine = case.machine();
            machine.run(&mut (), &mut ()).unwrap();
            assert!(machine.state().clock() < 63_000, "{}", machine.state().clock());
        }
    }
}
