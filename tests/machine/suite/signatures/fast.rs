//! What only `ecdsa::fast` meets. The parent module's tests run on it too.

use num_bigint::BigUint;
use septet_kit::Case;

use super::{Curve, cells, hex, random};

/// The multiple that the first `count` digits of a scalar stand for. Digits run from 1 to 16.
fn prefix(digits: &BigUint, count: usize) -> BigUint {
    (digits >> (256 - 4 * count)) + hex(&format!("0{}", "1".repeat(count)))
}

/// A signature whose nonce point is `u1 G + u2 KEY`.
fn signature(curve: &Curve, secret: &BigUint, [u1, u2]: [BigUint; 2]) -> [BigUint; 5] {
    let n = &curve.n;
    let ([x, y], [r, _]) = (curve.multiple(secret), curve.multiple(&((&u1 + &u2 * secret) % n)));
    let s = &r * u2.modinv(n).unwrap() % n;
    [x, y, u1 * &s % n, r, s]
}

#[test]
fn the_sum_may_meet_an_equal_or_an_opposite_point_at_any_digit() {
    for curve in Curve::both().map(Curve::fast) {
        let (verify, n) = (curve.verifier(), &curve.n);
        let digits = [random(1) >> 1, random(2) >> 1];
        let scalars = digits.each_ref().map(|digits| prefix(digits, 64));
        for place in [1, 7, 8, 32, 62] {
            let [a, b] = digits.each_ref().map(|digits| 16u8 * prefix(digits, place));
            let [next_a, next_b] = digits.each_ref().map(|digits| prefix(digits, place + 1));
            for sign in [1u8.into(), n - 1u8] {
                // The secrets for which the sum is ± the multiple of G, or of the key, to be added.
                let at_generator = (&sign * (&next_a - &a) + n - &a) * b.modinv(n).unwrap();
                let at_key = &next_a * (sign * (&next_b - &b) + n - &b).modinv(n).unwrap();
                for secret in [at_generator % n, at_key % n] {
                    assert_eq!(verify(&signature(&curve, &secret, scalars.clone())), Ok(()));
                }
            }
        }
    }
}

#[test]
fn the_sum_may_stay_the_identity_until_the_last_digit() {
    for curve in Curve::both().map(Curve::fast) {
        let scalars = [3u8, 1].map(|last| prefix(&((random(1) >> 8 << 4) + last), 64));
        assert_eq!(curve.verifier()(&signature(&curve, &(&curve.n - 1u8), scalars)), Ok(()));
    }
}

#[test]
fn a_fast_verification_fits_in_6300_cycles() {
    for curve in Curve::both().map(Curve::fast) {
        let case = Case::new(&format!("exec.::std::crypto::dsa::ecdsa::{}", curve.name));
        let case = case.stack(&cells(&curve.signed(0)));
        let mut machine = case.machine();
        machine.run(&mut (), &mut ()).unwrap();
        assert!(machine.state().clock() < 6300, "{}", machine.state().clock());
    }
}
