//! The values that the frame pointer may take.

mod fill;

use septet_air::Component;

pub use self::fill::fill;
use super::cost::Cost;

pub(super) const COST: Cost = Cost::rows(&[(Component::FramePointer, 1)]);
