//! Square roots, from an honest host and from one that lies.

use septet_core::{Felt, Injector, MODULUS};
use septet_processor::{Fault, Host, State};

use super::*;

/// Gives the same hint whatever is asked.
struct Liar(Vec<u64>);

impl Host for Liar {
    fn hint(
        &mut self,
        _: Injector,
        _: &State,
        _: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        Ok(self.0.iter().copied().map(Felt::new).collect())
    }
}

fn claim(root: &BigUint) -> Vec<u64> {
    [&[1], &limbs(root)[..]].concat()
}

fn accepts(sqrt: &Procedure, hint: &[u64], a: &BigUint, m: &BigUint) -> bool {
    sqrt.run_with(&mut Liar(hint.to_vec()), &[2, 0, 1].map(at), &slots([a, m])).is_ok()
}

/// With many and few factors of two in p - 1, and with limbs that are zero.
fn primes() -> [BigUint; 8] {
    [
        3u32.into(),
        97u32.into(),
        MODULUS.into(),
        power(127) - 1u32,
        power(224) - power(96) + 1u32,
        power(255) - 19u32,
        power(256) - power(224) + power(192) + power(96) - 1u32,
        power(384) - power(128) - power(96) + power(32) - 1u32,
    ]
}

#[test]
fn a_prime_modulus_gives_the_even_root_or_none() {
    let (rng, sqrt) = (&mut ChaCha8Rng::seed_from_u64(4), procedure("sqrt"));
    for m in &primes() {
        let non_square = (2u32..).map(BigUint::from).find(|a| a.modpow(&(m >> 1), m) == m - 1u32);
        for (index, x) in operands(rng, m).into_iter().enumerate() {
            let (square, r) = (&x * &x % m, index % 3);
            let memory = slots([&square, m, m]);
            let root = if x.bit(0) { m - x } else { x };
            let expected = Outcome::writing(&memory, r, &[root]).and(true);
            assert_eq!(sqrt.run(&[r, 0, 1].map(at), &memory), Some(expected), "{square} {m}");

            if square != BigUint::ZERO {
                let memory = slots([&(square * non_square.as_ref().unwrap() % m), m, m]);
                let expected = Outcome::answering(&memory, false);
                assert_eq!(sqrt.run(&[r, 0, 1].map(at), &memory), Some(expected), "{m}");
            }
        }
    }
}

#[test]
fn only_the_true_hint_is_accepted() {
    let (sqrt, m) = (procedure("sqrt"), power(255) - 19u32);
    let root = power(200) + power(32) + 6u32;
    let square = &root * &root % &m;
    let non_square = &square * 2u32 % &m;

    let (truth, none) = (claim(&root), vec![0]);
    let mut hints = vec![truth.clone(), none.clone()];
    // The last is even and squares to the right number, so only its range is wrong.
    hints.extend([&root + 2u32, &m - &root, &root + &m, &m + &m - &root].iter().map(claim));
    hints.push([&[2], &truth[1..]].concat());
    hints.push([&[1, 6 + (1 << 32), 0], &truth[3..]].concat());
    hints.push(truth[..12].to_vec());

    for (a, only) in [(&square, truth), (&non_square, none)] {
        let accepted = hints.iter().filter(|hint| accepts(&sqrt, hint, a, &m));
        assert_eq!(accepted.collect::<Vec<_>>(), [&only]);
    }
}

#[test]
fn no_hint_gives_a_false_answer_for_any_small_modulus() {
    let sqrt = procedure("sqrt");
    for m in 0..=27u32 {
        for a in 0..=m + 1 {
            let accepts = |hint: &[u64]| accepts(&sqrt, hint, &a.into(), &m.into());
            let is_root = |x: u32| x < m && x * x % m == a;
            for x in 0..=m + 1 {
                assert_eq!(accepts(&claim(&x.into())), is_root(x) && x & m & 1 == 0, "{x} {a} {m}");
            }
            let euler = || (0..m / 2).fold(1, |power, _| power * a % m) == m - 1;
            let is_denied = accepts(&[0]);
            assert_eq!(is_denied, m & 1 == 1 && m > 1 && a < m && euler(), "{a} {m}");
            assert!(!(is_denied && (0..m).any(is_root)), "{a} {m}");
        }
    }
}
