//! Tests of the assembler, the interpreter and the constraints together.

mod completeness;
mod components;
mod forgeries;
mod instructions;
mod sweep;
