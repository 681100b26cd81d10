//! Bounds on what a source may ask of the assembler.

/// Bounds on a source. They decide whether it assembles, never what its hash is.
///
/// Start from [`Limits::default`] and set the fields that should differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes in one module. 2^26 by default.
    pub source_bytes: u32,
    /// How deep `if`, `while` and `repeat` nest in one procedure. 4096 by default.
    pub nesting: u32,
    /// The operations on the longest path through a procedure, with every `repeat` and `exec`
    /// written out and every `while` taken once. 2^30 by default.
    pub unrolled_operations: u64,
    /// The operations, decorators, blocks and source positions that the assembler writes to
    /// memory, at some 50 bytes each. 2^24 by default.
    pub stored_items: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source_bytes: 1 << 26,
            nesting: 4096,
            unrolled_operations: 1 << 30,
            stored_items: 1 << 24,
        }
    }
}
