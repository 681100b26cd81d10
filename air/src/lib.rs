//! The constraints, bus messages and proof format of the Septet VM.
