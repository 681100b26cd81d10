//! The blocks of the program.

mod fill;

pub use self::fill::fill;
