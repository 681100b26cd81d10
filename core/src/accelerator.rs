//! The ids of the functions behind the `ACCEL` opcode.
//!
//! A program hash covers them, so an id keeps its meaning for ever.
