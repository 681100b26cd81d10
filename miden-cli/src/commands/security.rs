//! A proof's bits of security, as each command reports them.

use std::fmt;

use septet::{ProofOptions, Proved};

#[derive(Clone, Copy)]
pub struct Security {
    pub conjectured: u32,
    pub proven: u32,
    /// Whether the preset is named for its proven bits.
    pub is_proven: bool,
}

impl Security {
    pub fn new(options: ProofOptions, conjectured: u32, proven: u32) -> Self {
        Self { conjectured, proven, is_proven: options.preset().is_proven() }
    }

    pub fn of(proved: &Proved) -> Self {
        Self::new(proved.proof.options(), proved.conjectured_bits, proved.proven_bits)
    }

    /// The figure that the preset is named for.
    pub fn bits(self) -> u32 {
        if self.is_proven { self.proven } else { self.conjectured }
    }
}

impl fmt::Display for Security {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { conjectured, proven, is_proven } = *self;
        if is_proven {
            write!(f, "Security: {proven} bits, proven ({conjectured} conjectured)")
        } else {
            write!(f, "Security: {conjectured} bits, conjectured ({proven} proven)")
        }
    }
}
