//! `std::crypto::hashes::{sha256, keccak256}` against `sha2` and `sha3`, and their examples.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{MODULUS, Opcode};
use septet_kit::{Case, Lie};
use septet_processor::{ExecutionError, Fault};
use sha2::{Digest, Sha256};
use sha3::Keccak256;

use crate::{
    library_reference::Sample,
    words::{assert_cycles, load, on, results},
};

const WIDE: u64 = 1 << 32;
/// How many words of memory hold a message and the junk after it.
const WORDS: usize = 40;
const START: u64 = 1000;

pub fn sample(module: &str, name: &str) -> Option<Sample> {
    match (module.strip_prefix("std::crypto::hashes::")?, name) {
        ("sha256" | "keccak256", "hash_memory") => Some(Sample::on("256 bytes", &[0, 256])),
        _ => None,
    }
}

#[derive(Clone, Copy, Debug)]
enum Hash {
    Sha,
    Keccak,
}
use Hash::{Keccak, Sha};

impl Hash {
    fn exec(self, name: &str) -> String {
        let module = ["sha256", "keccak256"][self as usize];
        format!("exec.::std::crypto::hashes::{module}::{name}")
    }

    /// The cells that hold these bytes, in the order of the bytes.
    fn cells(self, bytes: &[u8]) -> Vec<u64> {
        let read = [u32::from_be_bytes, u32::from_le_bytes][self as usize];
        bytes.as_chunks().0.iter().map(|&cell| read(cell).into()).collect()
    }

    fn on_stack(self, bytes: &[u8]) -> Vec<u64> {
        reverse_each(&self.cells(bytes), [1, 2][self as usize])
    }

    fn digest(self, message: &[u8]) -> Vec<u64> {
        self.on_stack(&match self {
            Sha => Sha256::digest(message),
            Keccak => Keccak256::digest(message),
        })
    }

    fn in_memory(self, cells: &[u64]) -> Vec<u64> {
        reverse_each(cells, [4, 1][self as usize])
    }
}

fn reverse_each(cells: &[u64], group: usize) -> Vec<u64> {
    cells.chunks(group).flat_map(|cells| cells.iter().rev().copied()).collect()
}

fn random_bytes(seed: usize, count: usize) -> Vec<u8> {
    ChaCha8Rng::seed_from_u64(seed as u64).random_iter().take(count).collect()
}

/// A program that fills memory from advice, dirties the locals, and then runs `body`.
fn program(start: u64, words: usize, body: &str) -> Case {
    let junk = MODULUS - 1;
    let dirty: String = (0..24).map(|local| format!("loc_storew.{local} ")).collect();
    let fill: String =
        (start..).take(words).map(|address| format!("adv_loadw mem_storew.{address} ")).collect();
    Case::new(&format!(
        "proc.dirty.24 push.{junk}.{junk}.{junk}.{junk} {dirty} mem_storew.0 {fill} dropw end
        begin exec.dirty {body} end"
    ))
}

#[track_caller]
fn error(case: &Case) -> ExecutionError {
    case.machine().run(&mut (), &mut ()).unwrap_err()
}

#[test]
fn hash_memory_agrees_with_the_crates_whatever_follows_and_leaves_memory_alone() {
    for hash in [Sha, Keccak] {
        let body = format!("{} {}", hash.exec("hash_memory"), load(START as usize, WORDS));
        let program = program(START, WORDS, &body);
        for len in (0..=300).chain([407, 408, 409, 543, 544, 600]) {
            let bytes = random_bytes(len, 16 * WORDS);
            for widening in [0, WIDE] {
                let mut cells = hash.cells(&bytes);
                cells[len.div_ceil(4)..].iter_mut().for_each(|junk| *junk += widening);
                let memory = hash.in_memory(&cells);
                let case = on(program.clone(), &[START, len as u64]).advice_stack(&memory);
                let expected = [reverse_each(&memory, 4), hash.digest(&bytes[..len])].concat();
                assert_eq!(results(&case), Some(expected), "{hash:?} of {len} bytes");
                if widening == WIDE && [0, 61, 275].contains(&len) {
                    case.run().assert_accepted();
                }
            }
        }
    }
}

#[test]
fn a_message_may_reach_the_end_of_memory_but_not_pass_it() {
    for (hash, words) in [(Sha, 1), (Sha, 4), (Keccak, 1), (Keccak, 9), (Keccak, 17)] {
        let (start, bytes) = (WIDE - words as u64, random_bytes(words, 16 * words));
        let case = program(start, words, &hash.exec("hash_memory"))
            .advice_stack(&hash.in_memory(&hash.cells(&bytes)));
        let len = bytes.len() as u64;
        assert_eq!(results(&on(case.clone(), &[start, len])), Some(hash.digest(&bytes)));
        assert!(matches!(error(&on(case, &[start, len + 1])).fault(), Fault::Address(WIDE)));
    }
}

#[test]
fn sha256_pads_with_both_halves_of_a_long_length() {
    // The run skips from its first block to the tail, as if there were no blocks between.
    let (len, empty) = (0xe000_0040, 1 << 29);
    let zeros = |len| on(Case::new(&Sha.exec("hash_memory")), &[empty, len]);
    let skip = Lie { pretends: vec![], leaves: vec![(8, empty + len / 16)] };
    let skipping = zeros(len).lie_at(zeros(64).cycle_of(Opcode::Accel), &skip).unwrap();
    let compress = Sha.exec("compress");
    let two_blocks = Case::new(&format!(
        "push.0.0.0.0x80000000 mem_storew.4 dropw push.0x0200.7.0.0 mem_storew.7 dropw
        push.0 push.0x5be0cd19.0x1f83d9ab.0x9b05688c.0x510e527f
        push.0xa54ff53a.0x3c6ef372.0xbb67ae85.0x6a09e667 {compress} {compress}"
    ));
    let expected = [&skipping.outputs()[..8], &[8]].concat();
    assert_eq!(results(&on(two_blocks, &[])), Some(expected));
}

#[test]
fn hash_memory_fails_on_a_wide_cell_or_length() {
    for hash in [Sha, Keccak] {
        let program = program(START, WORDS, &hash.exec("hash_memory"));
        for len in [1_usize, 16, 63, 135, 136, 271, 301] {
            for wide in 0..len.div_ceil(4) {
                let mut cells = [0; 4 * WORDS];
                cells[wide] = WIDE;
                let case = on(program.clone(), &[START, len as u64]);
                let error = error(&case.advice_stack(&hash.in_memory(&cells)));
                assert!(matches!(error.fault(), Fault::NotU32 { .. }), "{hash:?}, {wide} of {len}");
            }
        }
        for len in [WIDE, MODULUS - 1] {
            let case = on(Case::new(&hash.exec("hash_memory")), &[START, len]);
            assert!(matches!(error(&case).fault(), Fault::NotU32 { .. }));
        }
    }
}

#[test]
fn a_wide_length_or_last_cell_cannot_pass_for_its_low_half() {
    for hash in [Sha, Keccak] {
        let case = program(START, 1, &hash.exec("hash_memory"));
        let long = on(case.clone(), &[START, WIDE + 3]).advice_stack(&[0; 4]);
        long.pretend(Opcode::U32Assert2, &[(1, 3)], &[])
            .follow()
            .assert_refused_by(&["cpu/stack/cell_is_routed"]);
        let wide = on(case, &[START, 3]).advice_stack(&hash.in_memory(&[WIDE, 0, 0, 0]));
        let objections = wide.pretend(Opcode::U32And, &[(0, 0)], &[]).follow().objections();
        assert!(objections.contains_key("bitwise/right_digit_is_below_four"), "{objections:?}");
    }
}

#[test]
fn fixed_sizes_agree_with_the_crates_and_fail_on_a_wide_cell() {
    for (hash, name, len, budget) in
        [(Sha, "hash_1to1", 32, 55), (Sha, "hash_2to1", 64, 80), (Keccak, "hash", 64, 100)]
    {
        let program = program(START, 0, &hash.exec(name));
        let edges = [0, 1, 0x80, 0xff].map(|byte| vec![byte; len]);
        for message in edges.into_iter().chain((0..50).map(|seed| random_bytes(seed, len))) {
            let case = on(program.clone(), &hash.on_stack(&message));
            assert_eq!(results(&case), Some(hash.digest(&message)), "{name} of {message:?}");
        }
        let case = on(Case::new(&hash.exec(name)), &hash.on_stack(&random_bytes(0, len)));
        assert_cycles(&case, budget);
        case.run().assert_accepted();
        for wide in 0..len / 4 {
            let cells: Vec<u64> = (0..len / 4).map(|cell| WIDE * u64::from(cell == wide)).collect();
            assert!(matches!(error(&on(program.clone(), &cells)).fault(), Fault::NotU32 { .. }));
        }
    }
}

#[test]
fn permute_makes_a_digest_of_a_padded_block_and_keeps_the_spare_cells() {
    let message = random_bytes(1, 135);
    let state = Keccak.cells(&[&message[..], &[0x81], &[0; 64]].concat());
    let body = format!("{} {}", Keccak.exec("permute"), load(START as usize, 13));
    let case = program(START, 13, &body).advice_stack(&[state, vec![WIDE, 7]].concat());
    let state = reverse_each(&results(&on(case, &[START])).unwrap(), 4);
    assert_eq!(state[..8], Keccak.cells(&Keccak256::digest(message)));
    assert_eq!(state[50..], [WIDE, 7]);
}

#[test]
fn interleaving_parts_the_even_bits_from_the_odd() {
    let [to, from] =
        ["to_bit_interleaved", "from_bit_interleaved"].map(|name| Case::new(&Keccak.exec(name)));
    let random = ChaCha8Rng::seed_from_u64(5).random_iter().take(50);
    for lane in (0..64).map(|bit| 1 << bit).chain([0, u64::MAX]).chain(random) {
        let gather = |first: u32| (0..32).map(|i| (lane >> (2 * i + first) & 1) << i).sum();
        let (halves, parted) = (vec![lane / WIDE, lane % WIDE], vec![gather(0), gather(1)]);
        assert_eq!(results(&on(to.clone(), &halves)).as_ref(), Some(&parted));
        assert_eq!(results(&on(from.clone(), &parted)), Some(halves));
    }
    for case in [to, from] {
        assert_cycles(&case, 120);
        for cells in [[WIDE, 0], [0, WIDE]] {
            assert!(matches!(error(&on(case.clone(), &cells)).fault(), Fault::NotU32 { .. }));
        }
    }
}

/// The quoted numbers of a list in an `.inputs` file.
fn listed(inputs: &str, list: &str) -> Vec<u64> {
    let (text, _) = inputs.split_once(list).unwrap().1.split_once(']').unwrap();
    let number = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    };
    text.split('"').filter_map(number).collect()
}

fn operands(inputs: &str) -> Vec<u64> {
    listed(inputs, "operand_stack").into_iter().rev().collect()
}

#[test]
fn the_preimage_example_takes_only_the_message_of_its_digest() {
    let inputs = include_str!("../../../examples/preimage.inputs");
    let program = Case::new(include_str!("../../../examples/preimage.masm"));
    let case = |digest: &[u64], advice: &[u64]| on(program.clone(), digest).advice_stack(advice);
    let (digest, advice) = (operands(inputs), listed(inputs, "advice_stack"));
    assert_eq!(digest, Sha.digest(b"The quick brown fox jumps over the lazy dog"));
    assert_eq!(results(&case(&digest, &advice)), Some(vec![]));
    assert_eq!(results(&case(&Sha.digest(b""), &[0])), Some(vec![]));
    for cell in 0..8 {
        let (mut other_digest, mut other_advice) = (digest.clone(), advice.clone());
        other_digest[cell] ^= 1;
        other_advice[cell] ^= 1;
        assert!(matches!(error(&case(&other_digest, &advice)).fault(), Fault::Assertion(1)));
        assert!(matches!(error(&case(&digest, &other_advice)).fault(), Fault::Assertion(1)));
    }
}

#[test]
fn the_bitcoin_example_compares_the_hash_with_the_target() {
    let program = Case::new(include_str!("../../../examples/bitcoin.masm"));
    let genesis = operands(include_str!("../../../examples/bitcoin.inputs"));
    let run = program.clone().stack(&genesis).run();
    run.assert_accepted();
    let shown: String = run.outputs()[..8].iter().map(|limb| format!("{limb:08x}")).collect();
    assert_eq!(shown, "000000000019d6689c085ae165831e934ff763ae46a2a6c172b3f1b60a8ce26f");

    let header = |bits: u32, nonce: u32| {
        let start = genesis[..18].iter().flat_map(|&cell| (cell as u32).to_be_bytes());
        start.chain(bits.to_le_bytes()).chain(nonce.to_le_bytes()).collect::<Vec<u8>>()
    };
    let case = |header: &[u8]| program.clone().stack(&Sha.cells(header));
    for (bits, code) in [(0x1d00ffff, 3), (0x2080ffff, 1), (0x2100ffff, 2), (0x0200ffff, 2)] {
        let error = error(&case(&header(bits, 0)));
        assert!(matches!(error.fault(), &Fault::Assertion(found) if found == code));
    }
    // A quarter of all hashes meet this target.
    for header in (0..40).map(|nonce| header(0x20400000, nonce)) {
        let has_work = Sha256::digest(Sha256::digest(&header))[31] < 0x40;
        assert_eq!(case(&header).machine().run(&mut (), &mut ()).is_ok(), has_work);
    }
}
