//! Tests of the assembler, the interpreter and the constraints together.

mod bus_rules;
mod checklist;
mod completeness;
mod components;
mod falcon;
mod forgeries;
mod i32;
mod instructions;
mod reference;
mod sweep;
