//! The proof verifier of the Septet VM.
