//! `miden repl`
