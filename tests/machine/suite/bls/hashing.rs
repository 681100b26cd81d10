//! `std::crypto::{hash_to_curve, hashes::xmd}`.

use ark_bls12_381::{Fq, Fq2, g1, g2};
use ark_ec::{
    AffineRepr,
    hashing::{
        curve_maps::wb::{WBConfig, WBMap},
        map_to_curve_hasher::MapToCurve,
    },
};
use ark_ff::{AdditiveGroup, Field};
use septet_core::{Felt, Injector};
use septet_kit::Case;
use septet_processor::{Fault, Host, State};
use sha2::{Digest, Sha256};

use super::{BELOW, Memory, hashed, limbs, point, program, vectors};
use crate::{library_reference::Sample, signatures::hex, words::load};

const RESULT: u64 = 1000;
const CURVE: u64 = 2000;
const DESCRIBE: &str = "push.2000 exec.::std::math::pairing::curves::bls12_381";

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    let strings = "32 bytes and a tag of 43";
    Some(match (module, name) {
        ("std::crypto::hashes::xmd", _) => {
            Sample::on("256 bytes from 32 and a tag of 43", &[RESULT, 256, 0, 32, 0, 43])
        }
        ("std::crypto::hash_to_curve", "map_to_g1" | "map_to_g2") => {
            Sample::on("u = 0", &[RESULT, 0, CURVE]).after(DESCRIBE)
        }
        ("std::crypto::hash_to_curve", _) => {
            Sample::on(strings, &[RESULT, 0, 32, 0, 43, CURVE]).after(DESCRIBE)
        }
        _ => return None,
    })
}

/// Runs code on the address of its result and these operands, and then loads that result.
fn writing(words: usize, code: &str, memory: &Memory, operands: &[u64]) -> Case {
    let code = format!("{code} {}", load(RESULT as usize, words));
    program(memory, &code).stack(&[&[RESULT], operands, &BELOW].concat())
}

/// The cells of the result, each word's from element 3 down.
fn result(case: &Case, host: &mut dyn Host) -> Option<Vec<u64>> {
    let cells = case.machine().run(host, &mut ()).ok()?.values();
    Some(cells.strip_suffix(&BELOW).unwrap().to_vec())
}

fn found_point(case: &Case, host: &mut dyn Host) -> Option<Vec<u64>> {
    let mut cells = result(case, host)?;
    cells.chunks_mut(4).for_each(<[u64]>::reverse);
    Some(cells)
}

fn hash(group: usize, message: &[u8], tag: &[u8]) -> Case {
    let mut memory = Memory::default();
    let operands = [&memory.put_string(message)[..], &memory.put_string(tag), &[CURVE]].concat();
    let code = format!("{DESCRIBE} exec.::std::crypto::hash_to_curve::hash_to_g{group}");
    writing(6 * group, &code, &memory, &operands)
}

fn map(u: &impl Field) -> Case {
    let u = limbs(u);
    let group = u.len() / 12;
    let code = format!("{DESCRIBE} exec.::std::crypto::hash_to_curve::map_to_g{group}");
    writing(6 * group, &code, &Memory(u), &[0, CURVE])
}

fn mapped<C: WBConfig>(u: C::BaseField) -> Vec<u64> {
    point(&WBMap::<C>::map_to_curve(u).unwrap().clear_cofactor())
}

fn expand(n: usize, message: &[u8], tag: &[u8]) -> Option<Vec<u8>> {
    let mut memory = Memory::default();
    let operands = [&[n as u64][..], &memory.put_string(message), &memory.put_string(tag)].concat();
    let code = "exec.::std::crypto::hashes::xmd::expand";
    let cells = result(&writing(n.div_ceil(16), code, &memory, &operands), &mut ())?;
    Some(
        cells.iter().flat_map(|&cell| u32::try_from(cell).unwrap().to_be_bytes()).take(n).collect(),
    )
}

/// Section 5.3.1 of the RFC.
fn expanded(n: usize, message: &[u8], tag: &[u8]) -> Vec<u8> {
    let digest = |parts: &[&[u8]]| Sha256::digest(parts.concat()).to_vec();
    let tag = if tag.len() > 255 { digest(&[b"H2C-OVERSIZE-DST-", tag]) } else { tag.to_vec() };
    let tag = [&tag[..], &[tag.len() as u8]].concat();
    let seed = digest(&[&[0; 64], message, &(n as u16).to_be_bytes(), &[0], &tag]);
    let blocks = (1..=255).scan(vec![0; 32], |last, counter| {
        let mixed = Vec::from_iter(last.iter().zip(&seed).map(|(a, b)| a ^ b));
        *last = digest(&[&mixed, &[counter], &tag]);
        Some(last.clone())
    });
    blocks.flatten().take(n).collect()
}

#[test]
fn the_vectors_of_rfc_9380_hold() {
    for (group, points) in [(1, vectors::G1), (2, vectors::G2)] {
        let tag = format!("QUUX-V01-CS02-with-BLS12381G{group}_XMD:SHA-256_SSWU_RO_");
        let numbers = points.split_whitespace().flat_map(|number| limbs(&Fq::from(hex(number))));
        let found = vectors::messages().map(|message| {
            found_point(&hash(group, message.as_bytes(), tag.as_bytes()), &mut ()).unwrap()
        });
        assert_eq!(found.concat(), Vec::from_iter(numbers));
    }

    // Appendix K.2.
    let tag = format!("{:1<256}", "QUUX-V01-CS02-with-expander-SHA256-128-long-DST-");
    let bytes = hex("52dbf4f36cf560fca57dedec2ad924ee9c266341d8f3d6afe5171733b16bbb12");
    assert_eq!(expand(32, b"abc", tag.as_bytes()), Some(bytes.to_bytes_be()));
}

#[test]
fn a_message_and_a_tag_may_have_any_length() {
    let text = Vec::from_iter((0..400u32).map(|at| (at * at + 7 * at + 200) as u8));
    // The first hash pads into a new block from 52 bytes on, and a long tag's from 295.
    let lengths = [(0, 0), (8, 43), (9, 43), (17, 43), (63, 255), (64, 256), (130, 294)];
    let long_tags = [295, 303, 319, 320, 400].map(|tag| (1, tag));
    for (n, (message, tag)) in (0..).step_by(11).zip(lengths.into_iter().chain(long_tags)) {
        let (message, tag) = (&text[..message], &text[400 - tag..]);
        assert_eq!(expand(n, message, tag), Some(expanded(n, message, tag)));
    }
    assert_eq!(expand(8160, b"m", b"t"), Some(expanded(8160, b"m", b"t")));
    assert_eq!(expand(8161, b"m", b"t"), None);

    let expected = point(&hashed::<g2::Config>(&text[..65], &text));
    assert_eq!(found_point(&hash(2, &text[..65], &text), &mut ()), Some(expected));
}

#[test]
fn the_maps_agree_with_arkworks_on_their_special_cases() {
    // Z = 11 in G1, so the root of -1 / 11 makes the denominator 0, as 0 does.
    let pole = (-Fq::from(11).inverse().unwrap()).sqrt().unwrap();
    for u in [Fq::ZERO, Fq::ONE, -Fq::ONE, pole] {
        assert_eq!(found_point(&map(&u), &mut ()), Some(mapped::<g1::Config>(u)));
    }
    for (real, imaginary) in [(0, 0), (0, 1), (0, 2), (1, 0), (2, 1), (-1, -1)] {
        let u = Fq2::new(real.into(), imaginary.into());
        assert_eq!(found_point(&map(&u), &mut ()), Some(mapped::<g2::Config>(u)));
    }
}

/// Changes its answer to one request for a square root.
struct Liar {
    honest_answers: usize,
    lie: fn(Vec<Felt>) -> Vec<Felt>,
    has_lied: bool,
}

impl Host for Liar {
    fn hint(
        &mut self,
        injector: Injector,
        _: &State,
        honest: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        if injector != Injector::ModularSqrt || self.has_lied {
            return honest;
        }
        self.has_lied = self.honest_answers == 0;
        self.honest_answers = self.honest_answers.saturating_sub(1);
        if self.has_lied { honest.map(self.lie) } else { honest }
    }
}

#[test]
fn every_false_square_root_fails() {
    let lies: [fn(Vec<Felt>) -> Vec<Felt>; 3] = [
        // A root where there is none, and none where there is one.
        |hint| [vec![Felt::new(1) - hint[0]], vec![Felt::new(2); 12]].concat(),
        |hint| {
            [&[Felt::new(1), Felt::new(0)], hint.get(2..).unwrap_or(&[Felt::new(0); 11])].concat()
        },
        |hint| [&[Felt::new(2)], &hint[1..]].concat(),
    ];
    for case in [hash(1, b"abc", b"tag"), hash(2, b"abc", b"tag")] {
        for lie in lies {
            for honest_answers in 0.. {
                let mut liar = Liar { honest_answers, lie, has_lied: false };
                assert_eq!(result(&case, &mut liar).is_none(), liar.has_lied);
                if !liar.has_lied {
                    assert!(honest_answers > 2, "the case meets a number without a root");
                    break;
                }
            }
        }
    }
}
