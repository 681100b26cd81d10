//! `miden analyze`
