//! Tests that prove and verify.

mod bits;
mod falcon;
mod forged;
mod guests;
mod heights;
mod library;
mod pin;
mod segments;
mod verification;
