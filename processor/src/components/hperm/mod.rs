//! `HPERM`.

mod execute;
mod fill;

use septet_air::Component;

pub(crate) use self::execute::permute;
pub use self::fill::fill;
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::HPerm, 1), (Component::Permutation, 1)]);
