//! The hints that the host works out for a guest, which checks them itself.

use num_bigint::BigUint;
use septet_air::components::{algebra::MAX_WORDS, rv::setting::List};

use super::{GuestFault, Machine, pairing::Curve};
use crate::{
    Fault,
    advice::{Work, square_root},
    components::algebra::{integer, words},
};

/// The modular products in one pair's Miller loop, and in a witness, about.
const PAIR_PRODUCTS: u64 = 1 << 15;
const WITNESS_PRODUCTS: u64 = 1 << 19;

impl Machine<'_> {
    /// A number that is no square. It is the same each time.
    pub(super) fn hint_non_square(&mut self, index: u32) -> Result<(), GuestFault> {
        let modulus = self.guest.config().setting(List::Modular, index.into())?;
        let number = non_square(&integer(&modulus.value), &mut self.work).map_err(guest_fault)?;
        self.hints.replace(
            words::<MAX_WORDS>(&number)[..modulus.words as usize].iter().map(|&word| word as u32),
        );
        Ok(())
    }

    /// 1 and a root of the number at `pointer`, or 0 and a root of its product with that one.
    pub(super) fn hint_root(&mut self, index: u32, pointer: u32) -> Result<(), GuestFault> {
        let setting = self.guest.config().setting(List::Modular, index.into())?;
        let (modulus, size) = (integer(&setting.value), setting.words as usize);
        let number = integer(&self.peek(pointer, size as u64)?) % &modulus;
        let mut roots = || match square_root(&number, &modulus, &mut self.work)? {
            Some(root) => Ok((1, root)),
            None => {
                let product = &number * non_square(&modulus, &mut self.work)? % &modulus;
                Ok((0, square_root(&product, &modulus, &mut self.work)?.unwrap_or_default()))
            }
        };
        let (is_square, root) = roots().map_err(guest_fault)?;
        let root = words::<MAX_WORDS>(&root).map(|word| word as u32);
        self.hints.replace([is_square].into_iter().chain(root).take(1 + size));
        Ok(())
    }

    /// What shows that a product of pairings is one. Each pointer is to the address and the length
    /// of a list of points.
    pub(super) fn hint_pairing(
        &mut self,
        index: u32,
        pointers: [u32; 2],
    ) -> Result<(), GuestFault> {
        let curve = if index == 0 { Curve::Bn254 } else { Curve::Bls12_381 };
        let (g1, g2) = (self.peek(pointers[0], 2)?, self.peek(pointers[1], 2)?);
        if g1[1] != g2[1] {
            return Err(GuestFault::Hint("a pairing needs as many points in G1 as in G2"));
        }
        let products = g1[1] * PAIR_PRODUCTS + WITNESS_PRODUCTS;
        self.work.spend(products * Work::MODULAR_PRODUCT).map_err(guest_fault)?;
        let size = 2 * curve.words() as u64 * g1[1];
        let hint = curve.hint(&self.peek(g1[0] as u32, size)?, &self.peek(g2[0] as u32, 2 * size)?);
        self.hints.replace(hint);
        Ok(())
    }

    /// Reads words unseen by the proof.
    fn peek(&self, pointer: u32, count: u64) -> Result<Vec<u64>, GuestFault> {
        if count > 0 && !pointer.is_multiple_of(4) {
            return Err(GuestFault::Misaligned { address: pointer, size: 4 });
        }
        let word = |address: u64| {
            self.memory.get(address as usize / 4).map(u64::from).ok_or(GuestFault::Address(address))
        };
        (0..count).map(|at| word(u64::from(pointer) + 4 * at)).collect()
    }
}

/// The least one. A prime of 384 bits is not known to have none below 1024.
fn non_square(modulus: &BigUint, work: &mut Work) -> Result<BigUint, Fault> {
    for candidate in (2..1u32 << 10).map(BigUint::from).take_while(|each| each < modulus) {
        if square_root(&candidate, modulus, work)?.is_none() {
            return Ok(candidate);
        }
    }
    Err(Fault::Injector("a square root needs an odd prime modulus"))
}

pub(super) fn guest_fault(fault: Fault) -> GuestFault {
    match fault {
        Fault::Limit { limit, .. } => GuestFault::HintLimit(limit),
        Fault::Injector(reason) => GuestFault::Hint(reason),
        _ => GuestFault::Hint("its operands are malformed"),
    }
}
