//! Tests that prove and verify.

mod falcon;
mod forged;
mod heights;
mod library;
mod segments;
mod verification;
