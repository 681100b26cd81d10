//! Septet, a STARK virtual machine for Miden assembly.
