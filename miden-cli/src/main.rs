//! The `miden` command.

fn main() {}
