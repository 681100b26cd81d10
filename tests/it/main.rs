//! Tests that prove and verify.

mod bits;
mod falcon;
mod forged;
mod heights;
mod library;
mod pin;
mod segments;
mod verification;
