//! Reads and writes of memory.

mod execute;
mod fill;

pub(crate) use self::execute::{load, load_word, store};
pub use self::fill::fill;
