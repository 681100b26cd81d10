//! The `miden` command: arguments, files and terminal output around the `septet` library.

#![forbid(unsafe_code)]

mod commands;
mod console;
mod error;
mod files;
mod json;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::{Bundle, Compile, Prove, Run, Verify};

/// Runs, proves and verifies Miden assembly on the Septet VM.
#[derive(Parser)]
#[command(name = "miden", version, after_help = "Set MIDEN_LOG=info or debug to see each stage.")]
enum Command {
    /// Run a program without proving it
    Run(Run),
    /// Run a program and write a proof of the run
    Prove(Prove),
    /// Check a proof against a program, its inputs and its outputs
    Verify(Verify),
    /// Assemble a program and print its hash
    Compile(Compile),
    /// Pack a folder of modules into a library
    Bundle(Bundle),
}

fn main() -> ExitCode {
    let command = Command::parse();
    terminal::start_logging();
    let result = match command {
        Command::Run(command) => command.execute(),
        Command::Prove(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Compile(command) => command.execute(),
        Command::Bundle(command) => command.execute(),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::complain(&error.report());
            ExitCode::FAILURE
        }
    }
}
