//! Tests of the assembler, the interpreter and the constraints together.

mod bus_rules;
mod checklist;
mod collections;
mod completeness;
mod components;
mod evm;
mod falcon;
mod forgeries;
mod hashes;
mod i32;
mod instructions;
mod library_reference;
mod mem;
mod reference;
mod segments;
mod sweep;
mod words;
