//! The RPO permutation.

mod fill;

pub use self::fill::{Rounds, fill};
pub(crate) use self::fill::{fill_with, scalar_rounds};
