//! What a Septet proof claims, as constraints.
//!
//! The machine is a set of [`components`]. Each owns its columns, and speaks to the others only by
//! [`messages`] on one bus. Their constraints are written once, as a [`circuit`]. A [`table`] lays
//! components side by side for one winterfell proof, and the [`Statement`] closes the bus.
//!
//! Only the items at the root are a stable interface. The modules serve the other Septet crates.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod circuit;
pub mod components;
pub mod messages;
pub mod proof;
pub mod statement;
pub mod table;

pub use components::Component;
pub use proof::{
    DecodeError, HashFunction, Preset, Proof, ProofOptions, TableProof, UnknownPreset,
};
pub use statement::{Mismatch, Statement};
