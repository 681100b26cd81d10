//! Arithmetic under a modulus.

mod execute;
mod fill;

use septet_air::{Component, components::modular::WORDS};
use septet_core::accelerator::ModularFunction;

pub(crate) use self::execute::execute;
pub use self::fill::{fill, row};
use super::cost::Cost;

pub(super) const COST: Cost =
    Cost::rows(&[(Component::Modular, 1), (Component::Residue, 3)]).with_accesses(4 * WORDS);

pub(super) fn function(id: u64) -> Option<ModularFunction> {
    ModularFunction::from_id(id)
}
