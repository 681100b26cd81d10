//! SHA-256's compression function.

mod execute;
mod fill;

use septet_air::{
    Component,
    components::sha256::{BLOCK_WORDS, rounds::ROUNDS},
};
use septet_core::accelerator::SHA256;

pub(crate) use self::execute::execute;
pub use self::execute::{Compression, start, sums};
pub use self::fill::{fill, fill_rounds, row};
use super::cost::Cost;

pub(super) const COST: Cost =
    Cost::rows(&[(Component::Sha256, 1), (Component::Sha256Rounds, ROUNDS)])
        .with_accesses(BLOCK_WORDS as usize);

pub(super) fn function(id: u64) -> Option<()> {
    (id == SHA256).then_some(())
}
