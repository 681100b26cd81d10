//! From a run to the columns that prove it.
//!
//! A [`Recorder`] runs the program and writes down [`Segment`]s: compact, plain data. Filling one
//! in needs neither the program nor the advice, and runs on all cores.

mod capacity;
mod codec;
mod columns;
pub mod fill;
mod record;
mod segment;
mod tape;

pub use capacity::Capacity;
pub use columns::ComponentTrace;
pub use fill::Requests;
pub use record::Recorder;
pub use segment::{Access, CodeRow, Segment};
pub use tape::{Cycle, Tape};
