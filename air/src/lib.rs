//! What a Septet proof claims, as constraints.
//!
//! The machine is a set of `components`. Each owns its columns, and speaks to the others only by
//! `messages` on one bus. Their constraints are written once, as a `circuit`. A `table` lays
//! components side by side for one winterfell proof, and the [`Statement`] closes the bus.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod circuit;
#[doc(hidden)]
pub mod components;
#[doc(hidden)]
pub mod messages;
mod options;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod statement;
#[doc(hidden)]
pub mod table;

pub use components::Component;
pub use proof::{
    DecodeError, HashFunction, Preset, Proof, ProofOptions, TableProof, UnknownPreset,
};
pub use statement::{Mismatch, Statement};
