//! `and` and `xor` of 32-bit numbers.

mod fill;

use septet_air::Component;

pub use self::fill::fill;
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::Bitwise, 1)]);
