//! Signing with RPO Falcon 512.

use std::f64::consts::PI;

use miden_crypto::{
    dsa::falcon512_rpo::{Polynomial, SK_LEN, SecretKey},
    utils::Deserializable,
};
use septet_core::{Felt, Word};

use crate::Fault;

const DEGREE: usize = 512;
const PRIME: f64 = 12289.0;
/// The largest squared Gram-Schmidt norm of a key, with room for rounding.
const MAX_NORM: f64 = 1.17 * 1.17 * PRIME + 0.01;

/// The nonce, the public polynomial, the signature's polynomial, and their product over the
/// integers. `key` has one byte of the secret key in each element.
pub(super) fn sign(key: &[Felt], message: Word) -> Result<Vec<Felt>, Fault> {
    let key = parse(key).ok_or(Fault::Injector("the Falcon secret key is malformed"))?;
    let signature = key.sign(message.into());
    let (public, signed) = (signature.public_key(), signature.sig_poly());
    let product = Polynomial::mul_modulo_p(public, signed).map(Felt::new);
    let nonce = signature.nonce().to_elements();
    Ok([&nonce[..], &public.to_elements(), &signed.to_elements(), &product].concat())
}

fn parse(elements: &[Felt]) -> Option<SecretKey> {
    let bytes = elements.get(..SK_LEN)?.iter().map(|element| u8::try_from(element.as_int()).ok());
    let key = SecretKey::read_from_bytes(&bytes.collect::<Option<Vec<u8>>>()?).ok()?;
    is_short_basis(key.short_lattice_basis()).then_some(key)
}

/// Whether key generation could have given `[g, -f, G, -F]`. Signing with any other basis may
/// panic or never end.
fn is_short_basis(basis: &[Polynomial<i16>; 4]) -> bool {
    let fits = |index: usize, bound| basis[index].coefficients.iter().all(|c| c.abs() <= bound);
    let roots: Vec<_> =
        (0..2 * DEGREE).map(|i| (i as f64 * PI / DEGREE as f64).sin_cos()).collect();
    let (mut norm, mut dual_norm) = (0.0, 0.0);
    // The roots of x^512 + 1 are the odd powers.
    for power in (1..2 * DEGREE).step_by(2) {
        let [a, b, c, d] = basis.each_ref().map(|polynomial| {
            let terms = polynomial.coefficients.iter().enumerate();
            terms.fold((0.0, 0.0), |(re, im), (i, &coefficient)| {
                let (sin, cos) = roots[i * power % roots.len()];
                (re + cos * f64::from(coefficient), im + sin * f64::from(coefficient))
            })
        });
        let determinant_re = a.0 * d.0 - a.1 * d.1 - (b.0 * c.0 - b.1 * c.1);
        let determinant_im = a.0 * d.1 + a.1 * d.0 - (b.0 * c.1 + b.1 * c.0);
        if (determinant_re - PRIME).hypot(determinant_im) > 0.5 {
            return false;
        }
        let length = a.0 * a.0 + a.1 * a.1 + b.0 * b.0 + b.1 * b.1;
        norm += length / DEGREE as f64;
        dual_norm += PRIME * PRIME / length / DEGREE as f64;
    }
    fits(0, 31) && fits(1, 31) && fits(3, 127) && norm.max(dual_norm) <= MAX_NORM
}

#[cfg(test)]
mod tests {
    use miden_crypto::{rand::RpoRandomCoin, utils::Serializable};
    use septet_core::ZERO_WORD;

    use super::*;

    #[test]
    fn only_a_true_key_signs() {
        let key = SecretKey::with_rng(&mut RpoRandomCoin::new(ZERO_WORD.into()));
        let elements: Vec<Felt> = key.to_bytes().into_iter().map(Felt::from).collect();
        let advice = sign(&elements, ZERO_WORD).unwrap();
        let [public, signed, product] = [8, 8 + DEGREE, 8 + 2 * DEGREE].map(|at| &advice[at..]);
        assert_eq!(public[..DEGREE], key.public_key().to_elements());
        assert_eq!(
            (product.len(), product[1]),
            (1024, public[0] * signed[1] + public[1] * signed[0])
        );

        let with_body = |byte: u8| [&elements[..1], &[Felt::from(byte); SK_LEN - 1]].concat();
        let mut changed = elements.clone();
        changed[SK_LEN - 1] = Felt::new(changed[SK_LEN - 1].as_int() ^ 1);
        for bad in [with_body(0), with_body(0x80), changed, elements[1..].to_vec()] {
            assert!(matches!(sign(&bad, ZERO_WORD), Err(Fault::Injector(_))));
        }
    }
}
