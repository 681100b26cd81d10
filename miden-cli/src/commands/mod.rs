//! One file for each command, and the arguments that they share.

mod analyze;
mod bundle;
mod compile;
mod debug;
mod example;
mod execution;
mod fmt;
mod inspect;
mod limits;
mod program;
mod prove;
mod repl;
mod run;
mod test;
mod verify;

pub use bundle::Bundle;
pub use compile::Compile;
pub use prove::Prove;
pub use run::Run;
use septet::ProofOptions;
pub use verify::Verify;

fn security_line(bits: u32, options: ProofOptions) -> String {
    let basis = if options.preset().is_proven() { "proven" } else { "conjectured" };
    format!("Security: {bits} bits, {basis}")
}
