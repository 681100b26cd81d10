//! Strings of bits in sparse form. Their tree is bounded by itself, so its rows are not counted.

mod fill;

pub use self::fill::fill;
