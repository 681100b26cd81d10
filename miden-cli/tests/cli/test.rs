//! `miden test`
