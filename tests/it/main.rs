//! Tests that prove and verify.

mod library;
mod verification;
