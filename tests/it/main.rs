//! Tests of the whole VM, through the `septet` crate.

mod completeness;
mod components;
mod forgeries;
mod instructions;
mod kit;
mod library;
mod sweep;
mod verification;
