//! `miden debug`
