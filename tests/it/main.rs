//! Tests that prove and verify.

mod forged;
mod heights;
mod library;
mod verification;
