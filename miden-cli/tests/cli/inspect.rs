//! `miden inspect`
