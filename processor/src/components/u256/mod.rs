//! Arithmetic on 256-bit words.

mod execute;
mod fill;

use septet_air::Component;
use septet_core::accelerator::U256Function;

pub(crate) use self::execute::execute;
pub use self::execute::{Call, Division, Word, sign};
pub use self::fill::{fill, row};
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::U256, 1)]).with_accesses(4);

pub(super) fn function(id: u64) -> Option<U256Function> {
    U256Function::from_id(id)
}
