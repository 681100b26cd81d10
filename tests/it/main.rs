//! Tests of the whole VM, through the `septet` crate.

mod completeness;
mod components;
mod forgeries;
mod kit;
mod library;
mod sweep;
mod verification;
