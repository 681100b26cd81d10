//! One file for each command, and the arguments that they share.

mod analyze;
mod build;
mod bundle;
mod call_stack;
mod compile;
mod completions;
mod debug;
mod example;
mod execution;
mod fmt;
mod inspect;
mod interrupt;
mod limits;
mod new;
mod program;
mod prompt;
mod prove;
mod proving;
mod repl;
mod report;
mod run;
mod security;
mod sources;
mod test;
mod values;
mod verify;

pub use self::{
    analyze::Analyze, build::Build, bundle::Bundle, compile::Compile, completions::Completions,
    debug::Debug, example::Example, fmt::Fmt, inspect::Inspect, new::New, prove::Prove, repl::Repl,
    run::Run, test::Test, verify::Verify,
};
