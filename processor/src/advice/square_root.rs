//! Square roots under a prime modulus, by the method of Tonelli and Shanks.

use std::array;

use num_bigint::BigUint;
use septet_core::{Felt, FieldElement};

use super::Work;
use crate::{
    Fault, State,
    memory::address,
    operands::{number, words},
};

/// Under the generalised Riemann hypothesis, each prime of 384 bits has a smaller non-square.
const SEARCH_BOUND: u32 = 1 << 18;
/// Candidates below this are tried by Euler's criterion, which exposes most composite moduli at
/// once. It takes a power, and a Carmichael number can pass it every time, so the others are tried
/// by their Jacobi symbol. Under a prime the two agree.
const EULER_BOUND: u32 = 16;

const NOT_PRIME: Fault = Fault::Injector("a square root needs a prime modulus");

/// For `[a, m]`, both pointers: 1 and the limbs of a root, or 0 if there is provably none.
pub(super) fn hint(state: &State, work: &mut Work) -> Result<Vec<Felt>, Fault> {
    work.spend(4 * Work::MODULAR_PRODUCT)?;
    let read = |pointer: u64| {
        let last = address(u64::from(address(pointer)?) + 2)?;
        number(array::from_fn(|i| state.memory().word(last - 2 + i as u32)))
    };
    let (a, m) = (read(state.window()[0])?, read(state.window()[1])?);
    if a >= m {
        return Err(Fault::NotReduced);
    }
    let Some(root) = square_root(&a, &m, work)? else { return Ok(vec![Felt::ZERO]) };
    Ok([&[1], words(&root).as_flattened()].concat().into_iter().map(Felt::new).collect())
}

/// A root of `a`, which is below `m`: the even one if `m` is odd.
pub(crate) fn square_root(
    a: &BigUint,
    m: &BigUint,
    work: &mut Work,
) -> Result<Option<BigUint>, Fault> {
    let one = BigUint::from(1u8);
    let root = if *a <= one {
        a.clone()
    } else if !m.bit(0) {
        return Err(NOT_PRIME);
    } else if power(a, &(m >> 1), m, work)? + one == *m {
        return Ok(None);
    } else {
        tonelli_shanks(a, m, work)?
    };
    if &root * &root % m != *a {
        return Err(NOT_PRIME);
    }
    Ok(Some(if root.bit(0) && m.bit(0) { m - root } else { root }))
}

/// For an odd `m`. It ends soon even if that is not prime, and may then be wrong.
fn tonelli_shanks(a: &BigUint, m: &BigUint, work: &mut Work) -> Result<BigUint, Fault> {
    let one = BigUint::from(1u8);
    let twos = (m - &one).trailing_zeros().ok_or(NOT_PRIME)?;
    let odd = m >> twos;

    // Throughout, root^2 = a * error. Each step halves the order that the error can have.
    let mut generator = power(&non_square(m, work)?.into(), &odd, m, work)?;
    let mut root = power(a, &((&odd >> 1) + &one), m, work)?;
    let mut error = power(a, &odd, m, work)?;
    for halvings in (0..twos - 1).rev() {
        let square = &generator * &generator % m;
        if power(&error, &(&one << halvings), m, work)? != one {
            (root, error) = (root * &generator % m, error * &square % m);
        }
        generator = square;
    }
    Ok(root)
}

/// The least non-square, if the odd `m` is prime.
fn non_square(m: &BigUint, work: &mut Work) -> Result<u32, Fault> {
    for candidate in 2..SEARCH_BOUND {
        let may_be_square = if candidate < EULER_BOUND {
            power(&candidate.into(), &(m >> 1), m, work)? == BigUint::from(1u8)
        } else {
            work.spend(Work::MODULAR_PRODUCT)?;
            jacobi_is_one(candidate, m)
        };
        if !may_be_square {
            return Ok(candidate);
        }
    }
    Err(NOT_PRIME)
}

/// Whether the Jacobi symbol of `small` over the odd `m` is 1.
fn jacobi_is_one(small: u32, m: &BigUint) -> bool {
    // The symbol depends only on m modulo 4 * small, so it needs no long numbers.
    let period = 4 * small;
    let (mut top, mut bottom) = (small, (m % period).iter_u32_digits().next().unwrap_or(0));
    let mut is_negative = false;
    while top != 0 {
        let twos = top.trailing_zeros();
        top >>= twos;
        is_negative ^= twos % 2 == 1 && matches!(bottom % 8, 3 | 5);
        is_negative ^= top % 4 == 3 && bottom % 4 == 3;
        (top, bottom) = (bottom % top, top);
    }
    bottom == 1 && !is_negative
}

fn power(
    base: &BigUint,
    exponent: &BigUint,
    m: &BigUint,
    work: &mut Work,
) -> Result<BigUint, Fault> {
    // A product for each bit, and a digit's worth to set up.
    work.spend((exponent.bits() + 64) * Work::MODULAR_PRODUCT)?;
    Ok(base.modpow(exponent, m))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The most that one root may take: the whole search, and 383 halvings.
    const MOST_STEPS: u64 = 6_000_000;

    fn root_within(steps: u64, a: &BigUint, m: &BigUint) -> Result<Option<BigUint>, Fault> {
        square_root(a, m, &mut Work::new(steps))
    }

    #[test]
    fn the_jacobi_symbol_is_the_product_of_eulers_criteria() {
        let primes = [3u32, 5, 7, 11, 13, 17, 73, 97, 8191];
        for small in 1..300u32 {
            let euler = |p: u32| BigUint::from(small).modpow(&(p / 2).into(), &p.into());
            for (p, q) in primes.into_iter().flat_map(|p| primes.map(|q| (p, q))) {
                let is_one = |p| euler(p) == 1u8.into();
                assert_eq!(jacobi_is_one(small, &p.into()), is_one(p), "{small} {p}");
                let expected = small % p != 0 && small % q != 0 && is_one(p) == is_one(q);
                assert_eq!(jacobi_is_one(small, &(p * q).into()), expected, "{small} {p} {q}");
            }
        }
    }

    #[test]
    fn a_carmichael_modulus_ends_the_search_early() {
        // Its three factors are large, and every unit passes Euler's criterion.
        let k: BigUint = (BigUint::from(1u8) << 124) + 59_309u32;
        let m: BigUint = [6u8, 12, 18].map(|factor| &k * factor + 1u8).iter().product();
        assert!((2..200u32).all(|z| BigUint::from(z).modpow(&(&m >> 1), &m) == 1u8.into()));
        let result = root_within(MOST_STEPS / 20, &4u8.into(), &m);
        assert!(matches!(result, Ok(Some(_)) | Err(Fault::Injector(_))), "{result:?}");
    }

    #[test]
    fn the_hardest_primes_have_their_roots_found() {
        // One more than a multiple of 8 and of every odd prime below 260, which makes those squares.
        let primes = (3..260u32).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
        let many_squares = primes.map(BigUint::from).product::<BigUint>() * 56u32 + 1u8;
        let many_twos = (BigUint::from(39u32) << 375u32) + 1u8;
        assert_eq!(non_square(&many_squares, &mut Work::new(MOST_STEPS)).unwrap(), 269);
        for m in [many_squares, many_twos] {
            let root = &m / 7u8 * 2u8;
            let square = &root * &root % &m;
            assert_eq!(root_within(MOST_STEPS, &square, &m).unwrap(), Some(root));
            assert!(matches!(root_within(10_000, &square, &m), Err(Fault::Limit { .. })));
        }
    }
}
