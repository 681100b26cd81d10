//! Tests of the whole VM, through the `septet` crate.

mod library;
