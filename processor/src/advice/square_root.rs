//! Square roots under a prime modulus, by the method of Tonelli and Shanks.

use std::array;

use num_bigint::BigUint;
use septet_core::{Felt, FieldElement};

use crate::{
    Fault, State,
    accelerator::modular::{number, words},
    memory::address,
};

/// Under the generalised Riemann hypothesis, each prime of 384 bits has a smaller non-square.
const SEARCH_BOUND: u32 = 1 << 18;

/// For `[a, m]`, both pointers: 1 and the limbs of a root, or 0 if there is provably none.
pub(super) fn hint(state: &State) -> Result<Vec<Felt>, Fault> {
    let read = |pointer: u64| {
        let last = address(u64::from(address(pointer)?) + 2)?;
        number(array::from_fn(|i| state.memory().word(last - 2 + i as u32)))
    };
    let (a, m) = (read(state.window()[0])?, read(state.window()[1])?);
    if a >= m {
        return Err(Fault::NotReduced);
    }
    let one = BigUint::from(1u8);
    let root = if a <= one {
        Some(a.clone())
    } else if !m.bit(0) {
        None
    } else if a.modpow(&(&m >> 1), &m) + one == m {
        return Ok(vec![Felt::ZERO]);
    } else {
        tonelli_shanks(&a, &m).filter(|root| root * root % &m == a)
    };
    let root = root.ok_or(Fault::Injector("a square root needs a prime modulus"))?;
    let root = if root.bit(0) && m.bit(0) { m - root } else { root };
    Ok([&[1], words(&root).as_flattened()].concat().into_iter().map(Felt::new).collect())
}

/// For an odd `m`. It ends soon even if that is not prime, and may then be wrong.
fn tonelli_shanks(a: &BigUint, m: &BigUint) -> Option<BigUint> {
    let one = BigUint::from(1u8);
    let twos = (m - &one).trailing_zeros()?;
    let odd = m >> twos;
    // Under a prime, whatever does not give 1 here is no square.
    let mut candidates = (2..SEARCH_BOUND).map(BigUint::from);
    let non_square = candidates.find(|z| z.modpow(&(m >> 1), m) != one)?;

    // Throughout, root^2 = a * error. Each step halves the order that the error can have.
    let mut generator = non_square.modpow(&odd, m);
    let (mut root, mut error) = (a.modpow(&((&odd >> 1) + &one), m), a.modpow(&odd, m));
    for halvings in (0..twos - 1).rev() {
        let square = &generator * &generator % m;
        if error.modpow(&(&one << halvings), m) != one {
            (root, error) = (root * &generator % m, error * &square % m);
        }
        generator = square;
    }
    Some(root)
}
