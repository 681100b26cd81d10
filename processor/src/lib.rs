//! The interpreter and trace builder of the Septet VM.
