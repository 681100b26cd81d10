//! SHA-512's compression function.

mod execute;
mod fill;
mod round;

use septet_air::{
    Component,
    components::sha512::{
        BLOCK_WORDS, STATE_WORDS,
        mix::Mixer,
        rounds::{PERIOD, ROUNDS},
    },
};
use septet_core::accelerator::SHA512;

pub(crate) use self::execute::execute;
pub use self::{
    execute::{halves, join},
    fill::{fill, fill_mixes, fill_rounds},
    round::Compression,
};
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[
    (Component::Sha512, 1),
    (Component::Sha512Rounds, PERIOD),
    (Component::Sha512Mix, Mixer::ALL.len() * ROUNDS),
])
.with_accesses(2 * STATE_WORDS + BLOCK_WORDS);

pub(super) fn function(id: u64) -> Option<()> {
    (id == SHA512).then_some(())
}
