//! Keccak-f.

mod execute;
mod fill;

use septet_air::{
    Component,
    components::keccak::{PERIOD, ROUNDS, WORDS},
};
use septet_core::accelerator::KECCAK;

pub(crate) use self::execute::execute;
pub use self::execute::{Round, State, halves, join, state};
pub use self::fill::{fill, fill_chi, fill_theta, rows};
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[
    (Component::Keccak, PERIOD),
    (Component::KeccakTheta, 5 * ROUNDS),
    (Component::KeccakChi, 5 * ROUNDS),
    (Component::Bitwise, 12 * ROUNDS),
])
.with_accesses(2 * WORDS);

pub(super) fn function(id: u64) -> Option<()> {
    (id == KECCAK).then_some(())
}
