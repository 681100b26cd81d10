//! The field of 2^64 - 2^32 + 1 elements, in which the VM computes.

pub use winter_math::fields::f64::BaseElement as Felt;
pub use winter_math::{FieldElement, StarkField};

/// The number of field elements.
pub const MODULUS: u64 = Felt::MODULUS;

/// Four elements: the unit of memory and of hashing. On the stack, element 3 is on top.
pub type Word = [Felt; 4];

/// What memory holds before it is written.
pub const ZERO_WORD: Word = [Felt::ZERO; 4];

/// The element with this value, or `None` at or above the modulus.
pub fn canonical(value: u64) -> Option<Felt> {
    (value < MODULUS).then(|| Felt::new(value))
}
