//! The values below 2^16.

mod fill;

pub use self::fill::fill;
