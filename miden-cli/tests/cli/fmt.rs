//! `miden fmt`
