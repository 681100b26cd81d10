//! `FRIE2F4`.

mod execute;
mod fill;

use septet_air::Component;

pub(crate) use self::execute::fold;
pub use self::fill::fill;
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::Fri, 1)]);
