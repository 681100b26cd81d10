//! Tests of the assembler, the interpreter and the constraints together.

mod bus_rules;
mod byte_hashes;
mod checklist;
mod collections;
mod completeness;
mod components;
mod curves;
mod evm;
mod falcon;
mod forgeries;
mod guests;
mod hashes;
mod i32;
mod instructions;
mod library_reference;
mod lowering;
mod mem;
mod modular;
mod pairings;
mod reference;
mod secp256k1;
mod segments;
mod signatures;
mod smt_multi;
mod sweep;
mod words;
