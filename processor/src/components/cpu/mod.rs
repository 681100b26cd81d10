//! The core.

mod execute;
mod fill;

pub(crate) use self::execute::execute;
pub use self::fill::fill;
