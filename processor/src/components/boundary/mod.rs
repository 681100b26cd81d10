//! The first and last contents of each word of memory.

mod fill;

pub use self::fill::fill;
