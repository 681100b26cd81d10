//! The standard library of the Septet VM, in Miden assembly.
