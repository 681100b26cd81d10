//! The numbers that are below a modulus.

mod fill;

pub use self::fill::fill;
