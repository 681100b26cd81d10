//! The vocabulary of the Septet VM: operations, programs, inputs and outputs.
