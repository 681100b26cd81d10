//! BLS signatures and the hashing under them, against arkworks and RFC 9380.

mod hashing;
mod vectors;

use ark_bls12_381::{Fq, Fr, G1Affine, G2Affine, g1, g2};
use ark_ec::{
    AffineRepr, CurveGroup,
    hashing::{
        HashToCurve,
        curve_maps::wb::{WBConfig, WBMap},
        map_to_curve_hasher::MapToCurveBasedHasher,
    },
    short_weierstrass::{Affine, Projective, SWCurveConfig},
};
use ark_ff::{Field, PrimeField, field_hashers::DefaultFieldHasher};
use septet_kit::Case;
use septet_processor::Fault;
use sha2::Sha256;

use crate::{library_reference::Sample, signatures::calling};

const TAG: &[u8] = b"BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

// The module's error codes.
const IDENTITY_KEY: u32 = 21;
const KEY_OUTSIDE_GROUP: u32 = 22;
const KEY_COUNT: u32 = 23;
const WRONG_SIGNATURE: u32 = 24;
const MESSAGE_IN_LOCALS: u32 = 25;

const BELOW: [u64; 16] = [77; 16];

/// Operands in memory, from address 0 on, as elements.
#[derive(Default)]
struct Memory(Vec<u64>);

impl Memory {
    /// Returns their address.
    fn put(&mut self, elements: &[u64]) -> u64 {
        let address = self.0.len() as u64 / 4;
        self.0.extend(elements);
        address
    }

    /// Returns its address and length. Junk follows it, which must be ignored.
    fn put_string(&mut self, bytes: &[u8]) -> [u64; 2] {
        let mut padded = bytes.to_vec();
        padded.resize(bytes.len().next_multiple_of(4), 0xee);
        let cell = |bytes: &[u8]| u32::from_be_bytes(bytes.try_into().unwrap()).into();
        let mut cells: Vec<u64> = padded.chunks(4).map(cell).collect();
        cells.resize((cells.len() + 1).next_multiple_of(4), 1 << 40);
        cells.chunks_mut(4).for_each(<[u64]>::reverse);
        [self.put(&cells), bytes.len() as u64]
    }

    /// Code that writes it.
    fn code(&self) -> String {
        let store = |(address, [a, b, c, d]): (usize, &[u64; 4])| {
            format!("push.{a}.{b}.{c}.{d} mem_storew.{address} dropw ")
        };
        self.0.as_chunks().0.iter().enumerate().map(store).collect()
    }
}

fn limbs(element: &impl Field) -> Vec<u64> {
    let numbers = element.to_base_prime_field_elements().map(PrimeField::into_bigint);
    let digits = numbers.flat_map(|number| number.as_ref().to_vec());
    digits.flat_map(|digit| [digit & 0xffff_ffff, digit >> 32]).collect()
}

fn point<C: SWCurveConfig>(point: &Affine<C>) -> Vec<u64> {
    let (x, y) = point.xy().unwrap_or_default();
    [limbs(&x), limbs(&y)].concat()
}

fn hashed<C: WBConfig>(message: &[u8], tag: &[u8]) -> Affine<C> {
    type Hasher<C> = MapToCurveBasedHasher<Projective<C>, DefaultFieldHasher<Sha256>, WBMap<C>>;
    Hasher::<C>::new(tag).unwrap().hash(message).unwrap()
}

/// A point of the curve outside the subgroup, whose order divides the cofactor.
fn stray<C: SWCurveConfig>() -> Affine<C> {
    let found = (1u64..).find_map(|x| Affine::<C>::get_point_from_x_unchecked(x.into(), true));
    let stray = found.unwrap().mul_bigint(Fr::MODULUS).into_affine();
    assert!(!stray.is_zero());
    stray
}

/// Keys, their messages, and the sum of their signatures.
#[derive(Clone)]
struct Signed {
    keys: Vec<G1Affine>,
    messages: Vec<&'static str>,
    signature: G2Affine,
}

impl Signed {
    fn by(signers: &[(i64, &'static str)]) -> Self {
        let secret = |seed: i64| Fr::from(seed).pow([99]);
        let key = |&(seed, _): &(i64, _)| (G1Affine::generator() * secret(seed)).into_affine();
        let sign = |&(seed, message): &(i64, &str)| {
            hashed::<g2::Config>(message.as_bytes(), TAG) * secret(seed)
        };
        Self {
            keys: signers.iter().map(key).collect(),
            messages: signers.iter().map(|&(_, message)| message).collect(),
            signature: signers.iter().map(sign).sum::<Projective<_>>().into_affine(),
        }
    }

    fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    fn operands(&self, procedure: &str) -> (Memory, Vec<u64>) {
        let mut memory = Memory::default();
        let keys = memory.put(&Vec::from_iter(self.keys.iter().flat_map(point)));
        let (signature, count) = (memory.put(&point(&self.signature)), self.keys.len() as u64);
        let strings = self.messages.iter().map(|message| memory.put_string(message.as_bytes()));
        let list: Vec<u64> = strings.flat_map(|[address, len]| [address, len, 0, 0]).collect();
        let operands = match procedure {
            "verify" => vec![keys, list[0], list[1], signature],
            "fast_aggregate_verify" => vec![keys, count, list[0], list[1], signature],
            _ => vec![keys, memory.put(&list), count, signature],
        };
        (memory, operands)
    }

    fn verdict(&self, procedure: &str) -> Result<(), u32> {
        let (memory, operands) = self.operands(procedure);
        verdict(procedure, &memory, &operands)
    }
}

/// The code of the assertion that fails, if one does.
fn verdict(procedure: &str, memory: &Memory, operands: &[u64]) -> Result<(), u32> {
    let case = program(memory, &format!("exec.::std::crypto::dsa::bls::{procedure}"));
    match case.stack(&[operands, &BELOW].concat()).machine().run(&mut (), &mut ()) {
        Ok(outputs) => {
            assert_eq!(outputs.values(), BELOW);
            Ok(())
        }
        Err(error) => match error.fault() {
            Fault::Assertion(code) | Fault::NotU32 { code, .. } => Err(*code),
            other => panic!("{other}"),
        },
    }
}

/// Runs code on this memory, with junk where its locals will lie.
fn program(memory: &Memory, code: &str) -> Case {
    let litter =
        "locaddr.0 repeat.1500 push.0x010000000000 dup dup dup dup.4 mem_storew dropw add.1 end";
    let memory = memory.code();
    Case::new(&format!("proc.litter.1500 {litter} drop end begin exec.litter {memory} {code} end"))
}

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    if module != "std::crypto::dsa::bls" {
        return hashing::sample(module, name);
    }
    let (note, signed) = match name {
        "verify" => ("a valid signature", Signed::by(&[(2, "abc")])),
        _ => ("two signers", Signed::by(&[(2, "abc"), (3, "abc")])),
    };
    let (memory, operands) = signed.operands(name);
    Some(Sample::on(note, &operands).after(&memory.code()))
}

#[test]
fn a_signature_is_bound_to_its_key_and_message() {
    let signed = Signed::by(&[(2, "a message")]);
    assert_eq!(signed.verdict("verify"), Ok(()));
    for wrong in [
        signed.with(|signed| signed.messages[0] = "a massage"),
        signed.with(|signed| signed.keys[0] = -signed.keys[0]),
        signed.with(|signed| signed.signature = G2Affine::identity()),
    ] {
        assert_eq!(wrong.verdict("verify"), Err(WRONG_SIGNATURE));
    }
}

#[test]
fn a_listed_message_cannot_lie_where_locals_overwrite_it() {
    const LOCALS: u64 = 1 << 30;
    // Untouched memory holds this message, and so do parts of the curve's descriptor.
    let zeros = std::str::from_utf8(&[0; 32]).unwrap();
    let (mut memory, operands) = Signed::by(&[(5, zeros)]).operands("aggregate_verify");
    for (address, expected) in [
        (LOCALS - 2, Ok(())),
        (LOCALS + 41, Err(MESSAGE_IN_LOCALS)),
        (1 << 40, Err(MESSAGE_IN_LOCALS)),
    ] {
        memory.0[4 * operands[1] as usize] = address;
        assert_eq!(verdict("aggregate_verify", &memory, &operands), expected, "{address}");
    }
}

#[test]
fn a_key_is_not_the_identity() {
    // Each of these satisfies the pairing's equation.
    assert_eq!(Signed::by(&[(0, "m")]).verdict("verify"), Err(IDENTITY_KEY));
    for procedure in ["fast_aggregate_verify", "aggregate_verify"] {
        assert_eq!(Signed::by(&[(2, "m"), (0, "m")]).verdict(procedure), Err(IDENTITY_KEY));
    }
    let cancelling = Signed::by(&[(2, "m"), (-2, "m")]);
    assert_eq!(cancelling.verdict("fast_aggregate_verify"), Err(IDENTITY_KEY));
}

#[test]
fn a_point_off_its_curve_or_outside_its_subgroup_fails() {
    let signed = Signed::by(&[(2, "m")]);
    for wrong in [
        signed.with(|signed| signed.keys[0].y += Fq::ONE),
        signed.with(|signed| signed.signature.y.c1 += Fq::ONE),
        signed.with(|signed| signed.keys[0] = (signed.keys[0] + stray::<g1::Config>()).into()),
        signed.with(|signed| signed.signature = (signed.signature + stray::<g2::Config>()).into()),
    ] {
        assert!(wrong.verdict("verify").is_err_and(|code| code != WRONG_SIGNATURE));
    }

    // The sum of these keys is in the subgroup.
    let hidden = Signed::by(&[(2, "m"), (3, "m")]).with(|signed| {
        signed.keys[0] = (signed.keys[0] + stray::<g1::Config>()).into();
        signed.keys[1] = (signed.keys[1] - stray::<g1::Config>()).into();
    });
    assert_eq!(hidden.verdict("fast_aggregate_verify"), Err(KEY_OUTSIDE_GROUP));
}

#[test]
fn an_aggregate_needs_every_signer() {
    for (procedure, signed) in [
        ("fast_aggregate_verify", Signed::by(&[(2, "m"), (2, "m"), (3, "m")])),
        ("aggregate_verify", Signed::by(&[(2, ""), (3, "another message")])),
    ] {
        assert_eq!(signed.verdict(procedure), Ok(()));
        let first = |count| signed.with(|signed| signed.keys.truncate(count)).verdict(procedure);
        assert_eq!(first(1), Err(WRONG_SIGNATURE));
        assert_eq!(first(0), Err(KEY_COUNT));
    }

    let case = calling("crypto::dsa::bls::aggregate_verify");
    assert_eq!(crate::signatures::outcome(&case, &[0, 0, 1025, 0]), Err(KEY_COUNT));
}
