//! One file for each command, and the arguments that they share.

mod bundle;
mod compile;
mod execution;
mod program;
mod run;

pub use bundle::Bundle;
pub use compile::Compile;
pub use run::Run;
