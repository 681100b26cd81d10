//! `RCOMBBASE`.

mod execute;
mod fill;

use septet_air::Component;

pub(crate) use self::execute::combine;
pub use self::fill::fill;
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::RComb, 1)]).with_accesses(2);
