//! Keccak-f.

mod execute;
mod fill;
mod step;

use septet_air::{
    Component,
    components::keccak::{WORDS, rounds, state},
};
use septet_core::accelerator::KECCAK;

pub(crate) use self::execute::execute;
pub use self::{
    execute::{State, permute, state},
    fill::{fill, fill_rounds, state_rows},
    step::Step,
};
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[
    (Component::KeccakState, state::PERIOD),
    (Component::KeccakRounds, rounds::PERIOD.div_ceil(rounds::CALLS_PER_PERIOD)),
])
.with_accesses(2 * WORDS);

pub(super) fn function(id: u64) -> Option<()> {
    (id == KECCAK).then_some(())
}
