//! The Miden assembly compiler of the Septet VM.
