//! The RISC-V core and the components that serve it.
//!
//! Registers, memory, outputs and code are all [`Cell`](messages::Cell)s at the addresses of
//! [`layout`]. A cell enters the bus from a [`page`] of the program's [`tree`], each access takes it
//! and puts it back at a later time, and the [`boundary`] takes it for good. Values are checked to
//! be below 2^32 where they are written, so whatever is read is too.

pub mod adapter;
pub mod algebra;
pub mod boundary;
pub mod code;
pub mod cpu;
pub mod divide;
pub mod hint;
pub mod instruction;
pub mod keccak;
pub mod layout;
pub mod logic;
pub mod messages;
pub mod multiply;
pub mod narrow;
pub mod page;
pub mod parts;
pub mod refresh;
pub mod setting;
pub mod sha256;
pub mod sha512;
pub mod shift;
pub mod tree;
pub mod u256;
pub mod word;
pub mod xorin;
