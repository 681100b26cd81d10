//! `std::crypto::dsa::rpo_falcon512` against `miden-crypto`'s signatures and lying advice.

use std::sync::LazyLock;

use miden_crypto::{dsa::falcon512_rpo::SecretKey, hash::rpo::Rpo256, utils::Serializable};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_core::{Digest, Felt, MODULUS, Word};
use septet_kit::{Case, minus, plus};
use septet_processor::{AdviceInputs, Fault};

const Q: u64 = 12289;
const NORM_BOUND: u64 = 34_034_726;
const MESSAGE: [u64; 4] = [1, 2, 3, MODULUS - 1];
const BELOW: [u64; 16] = [77; 16];

// The module's error codes.
const WIDE_NONCE: u32 = 1;
const WIDE_COEFFICIENT: u32 = 2;
const WRONG_KEY: u32 = 3;
const WRONG_PRODUCT: u32 = 4;
const LARGE_S2: u32 = 5;
const LARGE_NORM: u32 = 6;

static KEY: LazyLock<SecretKey> =
    LazyLock::new(|| SecretKey::with_rng(&mut ChaCha8Rng::seed_from_u64(512)));

fn procedure(name: &str) -> Case {
    Case::new(&format!("exec.::std::crypto::dsa::rpo_falcon512::{name}"))
}

fn integers(elements: &[Felt]) -> Vec<u64> {
    elements.iter().map(Felt::as_int).collect()
}

fn elements(integers: &[u64]) -> Vec<Felt> {
    integers.iter().copied().map(Felt::new).collect()
}

/// The final stack, or the code of the assertion that failed.
fn outcome(case: &Case) -> Result<Vec<u64>, u32> {
    let outputs = case.machine().run(&mut (), &mut ());
    outputs.map(|outputs| outputs.values()).map_err(|error| match error.fault() {
        Fault::Assertion(code) | Fault::NotU32 { code, .. } => *code,
        other => panic!("{other}"),
    })
}

/// The advice map from which the host signs.
pub fn secret_key() -> AdviceInputs {
    let bytes = KEY.to_bytes().into_iter().map(Felt::from).collect();
    let key: Word = KEY.public_key().to_commitment().into();
    AdviceInputs::default().with_map([(Digest::from(key), bytes)])
}

/// A statement, and the advice that is meant to prove it.
#[derive(Clone)]
pub struct Signed {
    key: Vec<u64>,
    message: [u64; 4],
    nonce: Vec<u64>,
    h: Vec<u64>,
    s2: Vec<u64>,
    product: Vec<u64>,
}

impl Signed {
    pub fn new(message: [u64; 4]) -> Self {
        let word = message.map(Felt::new).into();
        let signature = KEY.sign(word);
        assert!(KEY.public_key().verify(word, &signature));
        Self {
            key: integers(KEY.public_key().to_commitment().as_elements()),
            message,
            nonce: integers(&signature.nonce().to_elements()),
            h: integers(&signature.public_key().to_elements()),
            s2: integers(&signature.sig_poly().to_elements()),
            product: Vec::new(),
        }
        .multiplied()
    }

    /// A signature with a constant s2 and this squared norm, under a key that is made to fit.
    fn crafted(s2: i64, norm: u64) -> Self {
        let mut signed = Self::new(MESSAGE);
        let mut left = norm - s2.pow(2) as u64;
        let s2 = s2.rem_euclid(Q as i64) as u64;
        let inverse = (1..Q).find(|inverse| inverse * s2 % Q == 1).unwrap();
        for (index, c) in signed.point().into_iter().enumerate() {
            let size = left.isqrt().min(Q / 2);
            left -= size * size;
            let s1 = if index % 2 == 0 { size } else { Q - size };
            signed.h[index] = (c % Q + Q - s1) * inverse % Q;
        }
        signed.s2 = [vec![s2], vec![0; 511]].concat();
        signed.rekeyed().multiplied()
    }

    /// The polynomial c.
    fn point(&self) -> Vec<u64> {
        let mut state = [Felt::new(0); 12];
        state[4..].copy_from_slice(&elements(&self.nonce));
        Rpo256::apply_permutation(&mut state);
        state[4..8].copy_from_slice(&elements(&self.message));
        let squeeze = |_| {
            Rpo256::apply_permutation(&mut state);
            integers(&state[4..])
        };
        (0..64).flat_map(squeeze).collect()
    }

    fn rekeyed(self) -> Self {
        Self { key: integers(Rpo256::hash_elements(&elements(&self.h)).as_elements()), ..self }
    }

    fn multiplied(self) -> Self {
        let (mut product, s2) = (vec![Felt::new(0); 1024], elements(&self.s2));
        for (i, h) in elements(&self.h).into_iter().enumerate() {
            product[i..].iter_mut().zip(&s2).for_each(|(sum, &s2)| *sum += h * s2);
        }
        Self { product: integers(&product), ..self }
    }

    /// `[PK, MESSAGE]`
    pub fn operands(&self) -> Vec<u64> {
        self.message.iter().chain(&self.key).rev().copied().collect()
    }

    pub fn polynomials(&self) -> Vec<u64> {
        [&self.h[..], &self.s2, &self.product].concat()
    }

    pub fn advice(&self) -> Vec<u64> {
        [self.nonce.clone(), self.polynomials()].concat()
    }

    fn verify(&self) -> Result<(), u32> {
        static VERIFY: LazyLock<Case> = LazyLock::new(|| procedure("verify_from_advice"));
        let case = VERIFY.clone().stack(&[&self.operands()[..], &BELOW].concat());
        outcome(&case.advice_stack(&self.advice())).map(|stack| assert_eq!(stack, BELOW))
    }

    /// `[tau0, tau1]`
    fn challenge(&self) -> [Felt; 2] {
        let case = procedure("load_h_s2_and_product").advice_stack(&self.polynomials());
        let stack = outcome(&case.stack(&[&[0], &self.operands()[..4]].concat())).unwrap();
        [stack[1], stack[0]].map(Felt::new)
    }
}

#[test]
fn a_falcon_signature_verifies_for_its_message_only() {
    for first in 0..4 {
        let mut signed = Signed::new([first, 5, 6, 7]);
        assert_eq!(signed.verify(), Ok(()));
        signed.message[first as usize] += 1;
        assert_eq!(signed.verify(), Err(LARGE_NORM));
    }
}

#[test]
fn the_hosts_falcon_signature_satisfies_the_constraints() {
    let stack = [&Signed::new(MESSAGE).operands()[..], &BELOW].concat();
    let run = procedure("verify").stack(&stack).advice(secret_key()).run();
    assert_eq!(run.outputs(), BELOW);
    run.assert_accepted();
}

#[test]
fn falcon_ignores_what_its_locals_held() {
    let signed = Signed::new(MESSAGE);
    let source = "use.std::crypto::dsa::rpo_falcon512
        proc.litter.1665 locaddr.0 repeat.1665 push.1.2.3.4 dup.4 mem_storew dropw add.1 end drop end
        begin exec.litter exec.rpo_falcon512::verify_from_advice end";
    let case = Case::new(source).stack(&signed.operands()).advice_stack(&signed.advice());
    assert_eq!(outcome(&case), Ok(vec![0; 16]));
}

#[test]
fn falcon_refuses_advice_out_of_range() {
    let honest = Signed::new(MESSAGE);
    for index in (0..8).chain([511]) {
        let mut signed = honest.clone();
        signed.nonce[index % 8] = 1 << 40;
        assert_eq!(signed.verify(), Err(WIDE_NONCE));
        signed.nonce[index % 8] -= 1;
        assert_eq!(signed.verify(), Err(LARGE_NORM));

        // The product fits each lie, and 2^48 squares to -1 in the field.
        for lie in [Q, honest.s2[index] + Q, 1 << 48, minus(1)] {
            let mut signed = honest.clone();
            signed.s2[index] = lie;
            assert_eq!(signed.multiplied().verify(), Err(WIDE_COEFFICIENT));
        }
        let mut signed = honest.clone();
        signed.h[index] += Q;
        assert_eq!(signed.rekeyed().multiplied().verify(), Err(WIDE_COEFFICIENT));
    }
}

#[test]
fn falcon_refuses_another_key_or_product() {
    let honest = Signed::new(MESSAGE);
    for index in 0..4 {
        let mut signed = honest.clone();
        signed.key[index] = plus(signed.key[index], 1);
        assert_eq!(signed.verify(), Err(WRONG_KEY));
    }
    for index in [0, 511, 512, 1023] {
        let mut signed = honest.clone();
        signed.product[index] += Q;
        assert_eq!(signed.verify(), Err(WRONG_PRODUCT));
    }
}

#[test]
fn the_falcon_challenge_binds_every_polynomial() {
    let honest = Signed::new(MESSAGE);
    let hash = Rpo256::hash_elements(&elements(&honest.polynomials()));
    let [tau0, tau1] = honest.challenge();
    assert_eq!([tau0, tau1], hash.as_elements()[..2]);

    // Adding tau's minimal polynomial gives a false product that is right at tau.
    let (trace, norm) = (tau0 + tau0 + tau1, tau0 * (tau0 + tau1) + tau1 * (tau1 + tau1));
    let mut signed = honest;
    for (coefficient, term) in signed.product.iter_mut().zip([norm, -trace, Felt::new(1)]) {
        *coefficient = plus(*coefficient, term.as_int());
    }
    assert_eq!(signed.verify(), Err(WRONG_PRODUCT));
}

#[test]
fn the_falcon_bounds_are_exact() {
    for (s2, norm, expected) in [
        (1, NORM_BOUND - 1, Ok(())),
        (1, NORM_BOUND, Err(LARGE_NORM)),
        (1, (1 << 32) + 1, Err(LARGE_NORM)),
        (2047, NORM_BOUND - 1, Ok(())),
        (-2047, NORM_BOUND - 1, Ok(())),
        (-2047, NORM_BOUND, Err(LARGE_NORM)),
        (2048, NORM_BOUND - 1, Err(LARGE_S2)),
        (-2048, NORM_BOUND - 1, Err(LARGE_S2)),
    ] {
        assert_eq!(Signed::crafted(s2, norm).verify(), expected, "s2 = {s2}, norm = {norm}");
    }
}

#[test]
fn falcon_coefficients_are_reduced_without_advice() {
    let top = |case: &Case, stack: &[u64]| outcome(&case.clone().stack(stack)).map(|out| out[0]);
    let [reduce, difference, square] = ["mod_12289", "diff_mod_q", "norm_sq"].map(procedure);
    let mut rng = ChaCha8Rng::seed_from_u64(Q);
    let edges = [0, Q / 2, Q / 2 + 1, Q - 1, Q, (1 << 32) - 1, 1 << 32, MODULUS - 2, MODULUS - 1];
    for a in edges.into_iter().chain((0..640).map(|i| rng.random_range(0..MODULUS) >> (i % 64))) {
        assert_eq!(top(&reduce, &[a]), Ok(a % Q));
        let (v, u) = (a >> 2, a % (512 * Q * Q));
        assert_eq!(top(&difference, &[v, 5, u]), Ok((v + 5 + Q - u % Q) % Q));
        let expected = if a < Q { Ok(a.min(Q - a).pow(2)) } else { Err(WIDE_COEFFICIENT) };
        assert_eq!(top(&square, &[a]), expected);
    }
}
