//! The RISC-V core. Its forgeries are in `processor/src/components/rv/forgeries/`.

mod config;
mod failures;
mod hints;
mod memory;
mod program;
mod random;
mod segments;
mod sweep;
